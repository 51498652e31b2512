// A small density solver behind the solver protocol. Save it as adapter.cpp, and run:
//
//   g++ -O2 -o adapter adapter.cpp
//   fpt verify --command ./adapter --protocol text --tol 1e-2
//
// The model is dx = (-x + I(t)) dt + sqrt(2 noise) dW from x = start, absorbed at the threshold,
// with I(t) = offset + the sum of amplitude * cos(omega * t + phase).
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <string>
#include <vector>

struct Tone {
  double amplitude, omega, phase;
};

struct Request {
  double noise, start, threshold, offset, t_max, step;
  double resolution = 32;  // steps for each unit of time, unless --resolution gives others
  long seed, paths;
  std::vector<Tone> tones;
  std::string unknown;  // a field that this solver does not take
};

// The kernel ends as a square root. These weights of the last three points, which follow from
// zeta(-1/2), zeta(-3/2) and zeta(-5/2), correct the trapezoid rule for that.
const double END_WEIGHTS[] = {1.555687, 0.637112, 1.095494};
const double PI = std::acos(-1.0);

// ======== YOUR SOLVER: replace this function. ========
// The density at 0, step, ... t_max, from Ricciardi's integral equation.
std::vector<double> solve(const Request& r) {
  const long stride = std::lround(std::ceil(r.step * r.resolution));
  const long n = std::lround(r.t_max / r.step) * stride;
  const double h = r.step / stride;

  // How far the threshold is above the drive, and above the orbit that x follows without noise.
  std::vector<double> pull(n + 1, r.threshold - r.offset), room(pull), decay(n + 1);
  for (long i = 0; i <= n; i++) {
    decay[i] = std::exp(-i * h);
    for (const Tone& tone : r.tones) {
      const double angle = tone.omega * i * h + tone.phase;
      const double swing = tone.amplitude / std::hypot(1.0, tone.omega);
      pull[i] -= tone.amplitude * std::cos(angle);
      room[i] -= swing * std::cos(angle - std::atan(tone.omega));
    }
  }

  const auto kernel = [&](long i, long lag, double above_orbit) {
    const double gap = room[i] - above_orbit * decay[lag];
    const double variance = r.noise * (1 - decay[lag] * decay[lag]);
    const double gaussian = std::exp(-gap * gap / (2 * variance)) / std::sqrt(2 * PI * variance);
    return gaussian * (2 * r.noise * gap / variance - pull[i]);
  };

  std::vector<double> density(n + 1, 0.0), on_grid(1, 0.0);
  for (long i = 1; i <= n; i++) {
    double crossed = 0;
    for (long j = 1; j < i; j++) {
      const double weight = i - j <= 3 ? END_WEIGHTS[i - j - 1] : 1;
      crossed += weight * density[j] * kernel(i, i - j, room[j]);
    }
    density[i] = kernel(i, i, room[0] - r.threshold + r.start) - h * crossed;
    if (i % stride == 0) on_grid.push_back(density[i]);
  }
  return on_grid;
}
// ======== The rest speaks the protocol. ========

// A field is a name, a count and that many numbers. Returns false when the input has ended.
bool read_request(Request& r) {
  r = Request();
  for (std::string name; std::cin >> name;) {
    std::size_t count;
    if (name[0] == '{' || !(std::cin >> count)) {
      std::cerr << "run fpt verify with --protocol text\n";
      std::exit(1);
    }
    std::vector<double> v(count);
    for (double& value : v) std::cin >> value;

    if (name == "end") return true;
    else if (name == "tMax") r.t_max = v[0];
    else if (name == "step") r.step = v[0];
    else if (name == "seed") r.seed = std::lround(v[0]);
    else if (name == "paths") r.paths = std::lround(v[0]);
    else if (name == "resolution") r.resolution = v[0];
    else if (name == "noise") r.noise = v[0];
    else if (name == "start") r.start = v[0];
    else if (name == "threshold") r.threshold = v[0];
    else if (name == "drive") r.offset = v[0];
    else if (name == "drive.tones") {
      for (std::size_t i = 0; i < count; i += 3) r.tones.push_back({v[i], v[i + 1], v[i + 2]});
    } else r.unknown = name;
  }
  return false;
}

void send(const char* name, const std::vector<double>& values) {
  std::printf("%s %zu", name, values.size());
  for (double value : values) std::printf(" %.17g", value);
  std::printf("\n");
}

int main() {
  for (Request request; read_request(request);) {
    // A sampler uses request.seed and request.paths, and sends "times" and "paths".
    if (request.unknown.empty()) send("density", solve(request));
    else std::printf("unsupported this solver takes no %s\n", request.unknown.c_str());
    std::printf("end\n");
    std::fflush(stdout);
  }
}
