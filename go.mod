module pcflab

go 1.26
