"""The compiled half of `lns`: one ruin-and-recreate step, repeated under a `Goal`."""
