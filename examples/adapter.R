# A small density solver in base R behind the solver protocol. Save it as adapter.R, and run:
#
#   fpt verify --command "Rscript adapter.R" --protocol text --tol 1e-2
#
# The model is dx = (-x + I(t)) dt + sqrt(2 noise) dW from x = start, absorbed at the threshold,
# with I(t) = offset + the sum of amplitude * cos(omega * t + phase).
# Steps for each unit of time, unless --resolution gives others.
usual_resolution <- 32
# The kernel ends as a square root. These weights of the last three points, which follow from
# zeta(-1/2), zeta(-3/2) and zeta(-5/2), correct the trapezoid rule for that.
end_weights <- c(1.555687, 0.637112, 1.095494)

# ======== YOUR SOLVER: replace this function. ========
# The density at 0, step, ... t_max, from Ricciardi's integral equation.
# A row of `tones` holds an amplitude, an omega and a phase.
passage_density <- function(noise, start, threshold, offset, tones, t_max, step, resolution) {
  stride <- ceiling(step * resolution)
  h <- step / stride
  t <- h * (0:(round(t_max / step) * stride))

  # How far the threshold is above the drive, and above the orbit that x follows without noise.
  pull <- room <- rep(threshold - offset, length(t))
  for (k in seq_len(nrow(tones))) {
    omega <- tones[k, 2]
    angle <- omega * t + tones[k, 3]
    pull <- pull - tones[k, 1] * cos(angle)
    room <- room - tones[k, 1] / sqrt(1 + omega^2) * cos(angle - atan(omega))
  }
  decay <- exp(-t)
  weight <- c(end_weights, rep(1, length(t)))

  kernel <- function(i, lag, above_orbit) {
    gap <- room[i] - above_orbit * decay[lag + 1]
    variance <- noise * (1 - decay[lag + 1]^2)
    dnorm(gap, sd = sqrt(variance)) * (2 * noise * gap / variance - pull[i])
  }

  density <- numeric(length(t))
  for (i in seq_along(t)[-1]) {
    j <- seq_len(i - 1)
    crossed <- sum(weight[i - j] * density[j] * kernel(i, i - j, room[j]))
    density[i] <- kernel(i, i - 1, room[1] - threshold + start) - h * crossed
  }
  density[seq(1, length(t), by = stride)]
}
# ======== The rest speaks the protocol. ========

# A line is a name, a count and that many numbers. Returns NULL when the input has ended.
read_request <- function(input) {
  request <- list(resolution = usual_resolution)
  repeat {
    words <- scan(input, what = "", nlines = 1, quiet = TRUE)
    if (length(words) == 0) return(NULL)
    if (startsWith(words[1], "{")) stop("run fpt verify with --protocol text")
    if (words[1] == "end") return(request)
    request[[words[1]]] <- as.numeric(words[-(1:2)])
  }
}

send <- function(name, values) cat(name, length(values), sprintf("%.17g", values), "\n")

known <- c(
  "tMax", "step", "seed", "paths", "resolution", "noise", "start", "threshold", "drive", "drive.tones"
)
input <- file("stdin", open = "r")
while (!is.null(request <- read_request(input))) {
  unknown <- setdiff(names(request), known)
  if (length(unknown) > 0) {
    cat("unsupported this solver takes no", unknown[1], "\n")
  } else {
    tones <- matrix(as.numeric(request[["drive.tones"]]), ncol = 3, byrow = TRUE)
    # A sampler uses request$seed and request$paths, and sends "times" and "paths".
    send("density", passage_density(
      request$noise, request$start, request$threshold, request$drive, tones,
      request$tMax, request$step, request$resolution
    ))
  }
  cat("end\n")
  flush(stdout())
}
