"""What a folder or an archive holds: single files, and data sets that are spread over several."""
