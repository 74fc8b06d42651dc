"""The document as HTML. It is built as a tree, so that text can never become markup."""
