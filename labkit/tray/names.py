"""The page still imports this from here."""

from labkit.tga.names import name_key as name_key
