"""pandas: totals by town, by way of a scratch file in the working directory."""

import pandas as pd

sales = pd.read_csv("/inputs/sales.csv", parse_dates=["day"])
sales.to_pickle("sales.pickle")
totals = pd.read_pickle("sales.pickle").groupby("town")["amount"].sum()
totals.to_csv("/outputs/totals.csv")
print(sales["day"].dt.month.nunique())
