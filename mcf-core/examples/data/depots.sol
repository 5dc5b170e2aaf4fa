c A feasible plan for depots.min that is not the cheapest.
s 49
f 1 2 3
f 1 3 4
f 2 4 3
f 3 4 4
