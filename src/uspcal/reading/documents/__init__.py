"""The files of an application that are not tables: statements, images and attachments."""
