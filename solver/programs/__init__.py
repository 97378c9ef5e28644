"""The linear and integer programs, stated in Pyomo and solved by HiGHS."""
