"""The methods of Adonyi, Shopova and Vaklieva-Bancheva for units that team up: `s-graph`, `genetic` and `milp`."""
