"""What a circuit costs on a device."""
