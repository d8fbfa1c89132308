"""What a catalogue is, how it is read, order-code templates and price lists."""
