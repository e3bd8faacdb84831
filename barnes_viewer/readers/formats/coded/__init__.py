"""What METAR and SYNOP share: the bulletins around the reports, their month, their corrections and their table."""
