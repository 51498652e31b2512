# First-passage times from R, by one long-lived `fpt serve`. Copy this file; it needs jsonlite, and
# Linux or macOS.
#
#     source("firstpassage.R")
#     result <- fpt_solve(list(noise = 0.1, drive = 0.4), tMax = 20, step = 0.1)
#     plot(result$t, result$density, type = "l")
#
# Set the environment variable FPT if the command is not `fpt`, for example to "npx fpt".

.fpt <- new.env()

fpt_start <- function() {
  # A pipe of R goes one way, so the replies come back through a named one.
  replies <- tempfile()
  system2("mkfifo", shQuote(replies))
  command <- paste("exec >", shQuote(replies), ";", Sys.getenv("FPT", "fpt"), "serve")
  .fpt$input <- pipe(command, "w")
  .fpt$output <- file(replies, "r", raw = TRUE)
  .fpt$owner <- Sys.getpid()
  unlink(replies)
}

fpt_exchange <- function(line) {
  # A forked process needs a server of its own.
  if (!identical(.fpt$owner, Sys.getpid())) fpt_start()
  reply <- character()
  # After Ctrl-C, the late reply would be taken for that of the next request.
  on.exit(if (length(reply) == 0) fpt_stop())
  try(silent = TRUE, {
    writeLines(line, .fpt$input)
    flush(.fpt$input)
    reply <- readLines(.fpt$output, n = 1)
  })
  reply
}

fpt_stop <- function() {
  .fpt$owner <- NULL
  for (end in list(.fpt$output, .fpt$input)) try(suppressWarnings(close(end)), silent = TRUE)
}

fpt_ask <- function(line) {
  reply <- fpt_exchange(line)
  # Ctrl-C at the prompt ends the server, so a fresh one gets a try.
  if (length(reply) == 0) reply <- fpt_exchange(line)
  if (length(reply) == 0) stop("fpt serve has ended; install fpt, or set FPT", call. = FALSE)
  reply
}

# Takes tMax, step, at, log, tol, method, paths and seed. Returns a list; stops for bad input.
fpt_solve <- function(problem, ..., at = NULL) {
  request <- list(problem = problem, ..., at = if (!is.null(at)) I(at))
  line <- jsonlite::toJSON(request, auto_unbox = TRUE, digits = I(17), null = "null")
  reply <- jsonlite::parse_json(fpt_ask(line), simplifyVector = TRUE)
  refusal <- c(reply[["error"]], reply[["unsupported"]])
  if (!is.null(refusal)) stop(refusal, call. = FALSE)
  for (message in reply$warnings) warning(message, call. = FALSE)
  # JSON has the most negative number for the logarithm of 0.
  logs <- startsWith(names(reply), "log")
  reply[logs] <- lapply(reply[logs], function(x) ifelse(x == -.Machine$double.xmax, -Inf, x))
  reply
}
