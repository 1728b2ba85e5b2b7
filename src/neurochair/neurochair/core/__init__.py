"""What every layer uses: errors, settings, files, geometry and scans."""
