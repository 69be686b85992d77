"""What people read: terminal text, plots and the HTML report."""
