"""Transfer waits and their synchronisation, after Wong, Yuen, Fung and Leung."""
