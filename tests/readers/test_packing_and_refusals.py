"""xz, bzip2 and tar, and the formats that are refused by name."""

import bz2
import gzip
import io
import lzma
import tarfile

import pytest

import barnes_viewer as bv
from barnes_viewer.readers.formats import archives

TABLE = b"lat,lon,rain\n47,8,1.5\n46,9,2.5\n"


def tar(content):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        entry = tarfile.TarInfo("./folder/rain.csv")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        (tmp_path / "file").write_bytes(content)
        return bv.read_stations(tmp_path / "file")

    return read_content


@pytest.mark.parametrize("pack", [lzma.compress, bz2.compress, tar, lambda content: lzma.compress(tar(content))])
def test_a_packed_table_is_read_unless_it_is_cut_short(read, pack):
    packed = pack(TABLE)
    assert read(packed).values.tolist() == [1.5, 2.5]
    with pytest.raises(bv.InputError, match="damaged, cut short"):
        read(packed.rstrip(b"\x00")[:-15])


@pytest.mark.parametrize("pack", [lzma.compress, bz2.compress])
def test_the_limits_of_gzip_hold(read, pack, monkeypatch):
    with pytest.raises(bv.InputError, match="archive within archives"):
        read(pack(pack(pack(TABLE))))
    monkeypatch.setattr(archives, "_RATIO_APPLIES_FROM", 1000)
    with pytest.raises(bv.InputError, match="unpacks past the limit"):
        read(pack(b"0" * 200_000))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'<?xml version="1.0"?>\n<a>1,2,3</a>', "is XML; "),
        ('<?xml version="1.0"?><a/>'.encode("utf-16"), "is XML; "),
        (b"\n<stations>\n<station lat='1'/>", "is XML; "),
        (b'<?xml version="1.0"?><kml xmlns="x">', "KML"),
        (b'<wfs:FeatureCollection xmlns:gml="http://www.opengis.net/gml/3.2">', "GML"),
        (b"<!DOCTYPE html><title>404</title>", "HTML"),
        (b"GEMPAK DATA MANAGEMENT FILE \x00\x00", "GEMPAK binary"),
        (b"GRIB\x00\x00\x00\x02" + bytes(40), "GRIB.*--first-guess"),
        (gzip.compress(b"\x01\r\r\nHTXA50 ECMF 011200\r\r\nGRIB\x00\x10\x00\x01", mtime=0), "GRIB.*first guess"),
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"II*\x00\x08\x00", "GeoTIFF"),
        (b"\x89PNG\r\n\x1a\n", "PNG picture"),
        (b"\xff\xd8\xff\xe0", "JPEG picture"),
        (b"7z\xbc\xaf\x27\x1c", "7z archive; unpack"),
        (b"Rar!\x1a\x07\x01\x00", "RAR archive; unpack"),
        (b"\x28\xb5\x2f\xfd\x00", "zstd; unpack"),
        (b"SQLite format 3\x00" + bytes(200), "SQLite database, but no GeoPackage"),
    ],
)
def test_what_is_not_read_is_refused_by_name(read, content, words):
    with pytest.raises(bv.InputError, match=words):
        read(content)


@pytest.mark.parametrize("name", [b"<id>", b"GRIB", b"BZh9", b"PAR1", b"BM"])
def test_a_table_that_begins_like_a_signature_is_read(read, name):
    assert read(name + b",lat,lon,rain\nA,47,8,1.5\nB,46,9,2.5\n").values.tolist() == [1.5, 2.5]
