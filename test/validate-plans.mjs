// Has every session, in child processes too, check its plans after each optimizer rule.
process.env.SPARK_TESTING = '1'
