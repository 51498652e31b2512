/**
 * What a bare `deno test` runs. Each test file would otherwise get an isolate of its own, and loading
 * and compiling the solvers again for each takes as long as the tests. `deno test PATH` works as usual.
 */
import "./golden/golden_test.ts";
import "./mod_test.ts";
import "./properties/faults_test.ts";
import "./properties/protocol_test.ts";
import "./properties/spikes_test.ts";
import "./properties/suite_test.ts";
import "./scripts/golden/store_test.ts";
import "./src/analysis/floquet/approximate_rate_test.ts";
import "./src/analysis/floquet/periodic_rate_test.ts";
import "./src/analysis/moments/passage_statistics_test.ts";
import "./src/analysis/spikes/statistics_test.ts";
import "./src/check/check_test.ts";
import "./src/check/diagnose_test.ts";
import "./src/cli/check_test.ts";
import "./src/cli/figures_test.ts";
import "./src/cli/solve_test.ts";
import "./src/cli/sweep_test.ts";
import "./src/cli/theory_commands_test.ts";
import "./src/cli/verify_test.ts";
import "./src/io/data/data_file_test.ts";
import "./src/io/files_test.ts";
import "./src/layout_test.ts";
import "./src/model/problem_test.ts";
import "./src/model/units_test.ts";
import "./src/numerics/kernels_test.ts";
import "./src/numerics/reduce_test.ts";
import "./src/numerics/refinement_test.ts";
import "./src/report/paper/report_test.ts";
import "./src/report/plot/render_test.ts";
import "./src/simulation/simulate_test.ts";
import "./src/solvers/approximations_test.ts";
import "./src/solvers/fokker_planck/fokker_planck_test.ts";
import "./src/solvers/fokker_planck/parts_test.ts";
import "./src/solvers/langevin/kernel_test.ts";
import "./src/solvers/langevin/langevin_test.ts";
import "./src/solvers/langevin/propagate_test.ts";
import "./src/solvers/langevin/run_test.ts";
import "./src/solvers/langevin/sampling_test.ts";
import "./src/solvers/physical_time_test.ts";
import "./src/solvers/volterra/volterra_test.ts";
import "./src/statistics/statistics_test.ts";
import "./src/theory/frozen_potential_test.ts";
import "./src/theory/rate_curves_test.ts";
import "./src/verify/verify_test.ts";
