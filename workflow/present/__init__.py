"""What the table and figure scripts share."""
