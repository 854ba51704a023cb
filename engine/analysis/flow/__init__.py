"""A freight flow run for profit, after Davydov, Dynkin and Chebotarev (2014)."""
