# R: a line through made-up points, and two plots. With no device named, plot() writes to the working directory.
sales <- read.csv("/inputs/sales.csv")
totals <- aggregate(amount ~ town, sales, sum)
write.csv(totals, "/outputs/totals.csv", row.names = FALSE, quote = FALSE)

points <- data.frame(x = 1:20, y = 3 * (1:20) + 4)
plot(points)
invisible(dev.off())
stopifnot(file.copy("Rplots.pdf", "/outputs"))

png("/outputs/totals.png", width = 400, height = 300)
barplot(totals$amount, names.arg = totals$town)
invisible(dev.off())

cat(round(coef(lm(y ~ x, points)), 6))
