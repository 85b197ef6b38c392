# Times glmnet or cv.glmnet for the benchmark: see smopbench/real/glmnet.py, which writes the request.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
in_folder <- function(name) file.path(arguments[1], name)
request <- as.list(read.dcf(in_folder("request"))[1, ])

read_matrix <- function(path) {
  input <- file(path, "rb")
  on.exit(close(input))
  take <- function(type, count) readBin(input, type, count, endian = "little")
  shape <- take("integer", 4)
  take("double", shape[1])
  if (shape[3] == 0) {
    return(matrix(take("double", shape[1] * shape[2]), shape[1], byrow = TRUE))
  }
  values <- take("double", shape[3])
  columns <- take("integer", shape[3])
  starts <- take("integer", shape[1] + 1)
  t(new("dgCMatrix", x = values, i = columns, p = starts, Dim = shape[2:1]))
}

x <- read_matrix(request$matrix)
rows <- scan(in_folder("rows"), quiet = TRUE) + 1
if (length(rows) < nrow(x)) x <- x[rows, ]
y <- drop(as.matrix(read.table(in_folder("labels"))))
if (request$family == "cox") y <- survival::Surv(y[, 1], y[, 2])
folds <- as.integer(request$folds)
halves <- as.integer(request$halves)

on_halves <- function(x, y, ...) {
  for (half in seq_len(halves)) {
    own <- sample(nrow(x), nrow(x) / 2)
    path <- glmnet(x[own, ], y[own], dfmax = as.integer(request$dfmax), ...)
  }
  path
}

fit <- function(x, ...) {
  set.seed(1)
  run <- if (folds > 0) function(...) cv.glmnet(..., nfolds = folds) else glmnet
  if (halves > 0) run <- on_halves
  run(x, y,
    family = request$family, alpha = as.numeric(request$alpha),
    standardize = as.logical(request$standardize), ...
  )
}

# R loads and compiles functions at their first call.
noise <- matrix(rnorm(5 * nrow(x)), nrow(x))
invisible(fit(if (is.matrix(x)) noise else as(noise, "CsparseMatrix"), nlambda = 5))
invisible(gc())
cat("ready\n")
flush(stdout())
times <- c()
while (length(times) < as.integer(request$repeats) && sum(times) < as.numeric(request$enough)) {
  start <- Sys.time()
  result <- fit(x)
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}

path <- if (folds > 0) result$glmnet.fit else result
coefficients <- if (is.list(path$beta)) do.call(rbind, path$beta) else path$beta
save <- function(name, values) writeBin(as.double(values), in_folder(name), endian = "little")
save("seconds", median(times))
save("lambdas", path$lambda)
save("intercepts", if (is.null(path$a0)) 0 * path$lambda else path$a0)
save("starts", coefficients@p)
save("indices", coefficients@i)
save("values", coefficients@x)
save("best", if (folds > 0) match(result$lambda.min, path$lambda) - 1 else -1)
