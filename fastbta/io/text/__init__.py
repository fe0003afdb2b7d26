"""The parsing that the text formats share."""
