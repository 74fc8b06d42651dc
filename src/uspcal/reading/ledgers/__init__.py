"""The reader of claims ledgers, and its checks."""
