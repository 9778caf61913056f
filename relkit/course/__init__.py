"""The running of a class: exercises, marking and publishing. The library never imports it."""
