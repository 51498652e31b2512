% A small density solver behind the solver protocol. Save it as adapter.m, and run:
%
%   fpt verify --command "octave-cli --quiet --eval adapter" --protocol text --tol 1e-2
%
% For MATLAB the command is "matlab -batch adapter"; this file has been run only in Octave.
% The model is dx = (-x + I(t)) dt + sqrt(2 noise) dW from x = start, absorbed at the threshold,
% with I(t) = offset + the sum of amplitude * cos(omega * t + phase).
function adapter()
  known = {'tMax', 'step', 'seed', 'paths', 'resolution', ...
           'noise', 'start', 'threshold', 'drive', 'drive_tones'};
  r = read_request();
  while ~isempty(r)
    unknown = setdiff(fieldnames(r), known);
    if isempty(unknown)
      tones = reshape(r.drive_tones, 3, []);
      % A sampler uses r.seed and r.paths, and sends 'times' and 'paths'.
      send('density', passage_density(r.noise, r.start, r.threshold, r.drive, tones, ...
                                      r.tMax, r.step, r.resolution));
    else
      fprintf('unsupported this solver takes no %s\n', strrep(unknown{1}, '_', '.'));
    end
    fprintf('end\n');
    if is_octave(), fflush(stdout); end
    r = read_request();
  end
end

% ======== YOUR SOLVER: replace this function. ========
% The density at 0, step, ... t_max, from Ricciardi's integral equation.
% A column of tones holds an amplitude, an omega and a phase.
function density = passage_density(noise, start, threshold, offset, tones, t_max, step, resolution)
  % The kernel ends as a square root. These weights of the last three points, which follow from
  % zeta(-1/2), zeta(-3/2) and zeta(-5/2), correct the trapezoid rule for that.
  end_weights = [1.555687, 0.637112, 1.095494];
  stride = ceil(step * resolution);
  h = step / stride;
  t = h * (0:round(t_max / step) * stride);

  % How far the threshold is above the drive, and above the orbit that x follows without noise.
  pull = (threshold - offset) * ones(size(t));
  room = pull;
  for k = 1:size(tones, 2)
    omega = tones(2, k);
    angle = omega * t + tones(3, k);
    pull = pull - tones(1, k) * cos(angle);
    room = room - tones(1, k) / hypot(1, omega) * cos(angle - atan(omega));
  end
  decay = exp(-t);
  weight = [0, end_weights, ones(size(t))];
  variance = noise * (1 - decay .^ 2);
  kernel = @(gap, v, pull) exp(-gap .^ 2 ./ (2 * v)) ./ sqrt(2 * pi * v) .* (2 * noise * gap ./ v - pull);

  first = kernel(room - (room(1) - threshold + start) * decay, variance, pull);
  density = zeros(size(t));
  for i = 2:numel(t)
    j = 1:i - 1;
    lag = i - j + 1;
    terms = density(j) .* kernel(room(i) - room(j) .* decay(lag), variance(lag), pull(i));
    density(i) = first(i) - h * sum(weight(lag) .* terms);
  end
  density = density(1:stride:end);
end
% ======== The rest speaks the protocol. ========

% A line is a name, a count and that many numbers. Returns [] when the input has ended.
function request = read_request()
  % The resolution counts steps for each unit of time, and is sent only with --resolution.
  request = struct('drive_tones', [], 'resolution', 32);
  while true
    [name, rest] = strtok(read_line());
    if isempty(name), request = []; return; end
    if name(1) == '{', error('run fpt verify with --protocol text'); end
    if strcmp(name, 'end'), return; end
    numbers = sscanf(rest, '%f');
    request.(strrep(name, '.', '_')) = numbers(2:end);
  end
end

% Octave's fgetl would wait for the line after this one, and MATLAB's input refuses a batch run.
function line = read_line()
  persistent reader
  if is_octave()
    line = fscanf(stdin, ' %[^\n]', 'C');
    if ~ischar(line), line = ''; end
  else
    if isempty(reader), reader = java.io.BufferedReader(java.io.InputStreamReader(java.lang.System.in)); end
    line = char(reader.readLine());
  end
end

function send(name, values)
  fprintf('%s %d%s\n', name, numel(values), sprintf(' %.17g', values));
end

function answer = is_octave()
  answer = exist('OCTAVE_VERSION', 'builtin') > 0;
end
