"""The group statistics of Wagner et al. 2021, from a laboratory's own cohort."""
