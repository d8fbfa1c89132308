"""Relations over options, and the engines that search them."""
