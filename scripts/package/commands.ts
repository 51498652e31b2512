/** Command lines for the installed package: at least one for every command. They run side by side. */
const PROBLEM = "--noise 0.1 --offset 0.6 --start 0";
const SWEEP = `fpt sweep ${PROBLEM} --t-max 1 --step 1 --vary omega=1,2,3 --amplitude 0.1`;
const BRIEF = "--cases 2 --property agreement";
const SAY_THREADS = 'process.on("worker", () => console.error("thread"))';

/** A line of the shell, what it prints on stdout and stderr, and its status unless that is 0. */
export const COMMAND_LINES: [line: string, prints: RegExp, status?: number][] = [
  [`npx --no-install fpt solve ${PROBLEM} --at 1`, /^t,density,survival,rate\n1,0\.1/],
  [`fpt solve ${PROBLEM} --t-max 100 --step 0.001 | head -n 1`, /^t,density,survival,rate\n/],
  ["fpt solve --problem absent.json", /^error: .*there is no such file/, 2],
  [`fpt solve ${PROBLEM} --out absent/g.csv`, /^error: .*its folder does not exist/, 2],
  [
    `fpt solve ${PROBLEM} --out g.csv.gz --plot g.svg && cat g.svg && ` +
    `cat g.csv.gz | fpt check - ${PROBLEM}`,
    /<svg.*<path.*PASS/s,
  ],
  [
    `fpt solve ${PROBLEM} --method langevin --paths 500 --t-max 200 --seed 1 --times t.csv && ` +
    "fpt fit t.csv --free offset --noise 0.1 --start 0 --threads 2",
    /offset +0\.[56]/,
  ],
  [`fpt compare ${PROBLEM} --t-max 4 --paths 2e3 --seed 1`, /fokker-planck/],
  ["fpt explore --out e.html && head -n 30 e.html | cut -c 1-80", /<title>firstpassage explorer/],
  ["fpt rate --barrier 5", /erf/],
  [`fpt stats ${PROBLEM}`, /mean/],
  [`fpt spikes ${PROBLEM} --reset 0 --t-max 100 --seed 1`, /\d/],
  [`fpt verify --command "cat /dev/stdin | fpt serve" ${BRIEF} --report v.html`, /PASS/],
  [
    "fpt verify --template javascript --out adapter.mjs && " +
    `fpt verify --command "node adapter.mjs" --tol 1e-10 ${BRIEF} --time-limit 2`,
    /FAIL/,
    1,
  ],
  ["fpt verify --command absent-solver", /could not be started/, 2],
  ["fpt paper --out figures --paths 1e3 && ls figures", /index\.html/],
  [
    `${SWEEP} --shard 1/2 --out 1.jsonl && ${SWEEP} --shard 2/2 --out 2.jsonl && ` +
    "fpt merge 1.jsonl 2.jsonl",
    /^omega,.*\n1,1,.*\n2,1,.*\n3,1,/s,
  ],
  [
    `node --import 'data:text/javascript,${SAY_THREADS}' node_modules/.bin/${SWEEP} --threads 2`,
    /^3,1,.*^thread\nthread$/ms,
  ],
  [`flock s.csv.partial ${SWEEP} --out s.csv`, /^error: another run is writing/, 2],
  [`echo '{"problem": {"noise": 0.1}}' | fpt serve --tol 1e-6`, /"converged": true/],
];
