"""The palettes on offer."""

#: In place of a palette's name: take the one that the quantity's style names.
AUTOMATIC = "automatic"

#: Each is the name of a colour map in the cmap library, or evenly spaced colours from low to high as 0xRRGGBB.
PALETTES: dict[str, str | tuple[int, ...]] = {
    "roma": "crameri:roma_r",
    "vik": "crameri:vik",
    "viridis": "bids:viridis",
    "batlow": "crameri:batlow",
    "cividis": "cividis:cividis",
    "temperature": (
        *(0xD98CD0, 0xA562C4, 0x6F56C2, 0x3F66CC, 0x3F93DE, 0x7CC0EE, 0xC8E8FA),  # frost
        *(0x6DBF8B, 0xB4DB72, 0xF7EA6A, 0xFBBE4B, 0xF38235, 0xD93F2B, 0x9A1642),
    ),
    "tendency": (0xB0222C, 0xEC8A66, 0xF7F5F2, 0x76B0D8, 0x1F5CA8),
    "rain": (0xCDEBB8, 0x7FCC9A, 0x35AFC0, 0x2A76C6, 0x4A3FB0, 0x9A2FA8, 0xE0408A),
    "snow": (0xD2EAF7, 0x8FC1EA, 0x6486D8, 0x7A4FBE, 0xB93C9E),
    "humidity": (0x9A5A1A, 0xD2A45C, 0xF3E8C4, 0x8FD0B4, 0x1C8A8C),
    "dryness": (0x1C8A8C, 0x8FD0B4, 0xF3E8C4, 0xD2A45C, 0x9A5A1A),
    "wind": (0xF2F7EE, 0xB9E0B4, 0xF0E26A, 0xF5A142, 0xDB4A45, 0x92278F),
    "cloud": (0xFFF2B8, 0xE2E6E8, 0xA5B0BD, 0x5F6C7E),
    "hazard": (0x92278F, 0xDB4A45, 0xF5A142, 0xF0E26A, 0xCBE6BE, 0xEAF4F8),
    "sunshine": (0x8793A3, 0xD9DCD8, 0xFCE97A, 0xF7A531),
    "land": (0x5FA574, 0xB9D18A, 0xEBDA9A, 0xC39560, 0x8C6248, 0xE6DEDA),
    "cyclic": "crameri:romaO",
}
#: The colours of these jump in the middle, where no band may mix the two sides.
SPLIT_PALETTES = ("temperature",)
