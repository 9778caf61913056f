"""The repair risk of a plant, and its diagnosis, after Szczepański."""
