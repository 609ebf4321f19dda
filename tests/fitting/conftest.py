from tests.running import in_a_new_folder

__all__ = ["in_a_new_folder"]
