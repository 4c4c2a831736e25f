module summary

go 1.21
