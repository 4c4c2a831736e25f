"""matplotlib: a bar for each town. It prints the bars' heights as the saved picture has them."""

import csv
import json
from collections import Counter

import matplotlib.pyplot as plt

totals: Counter[str] = Counter()
with open("/inputs/sales.csv") as sales:
    for sale in csv.DictReader(sales):
        totals[sale["town"]] += int(sale["amount"])

figure, axes = plt.subplots(figsize=(4, 3), dpi=100)
axes.bar(list(totals), list(totals.values()), color="#ff0000")
axes.set_title("Made-up sales")
figure.savefig("/outputs/chart.png")

is_red = (plt.imread("/outputs/chart.png")[:, :, :3] == [1, 0, 0]).all(axis=2)
middles = [round(axes.transData.transform((bar, 0))[0]) for bar in range(len(totals))]
print(json.dumps([int(is_red[:, middle].sum()) for middle in middles]))
