"""The spread of a result, from that of its inputs."""
