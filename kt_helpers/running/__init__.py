"""Running: notebook parameters, papermill, sweeps and the kt-suite command."""
