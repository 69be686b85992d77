"""The two places where tasks run in parallel: processes of this machine, and a Dask cluster."""
