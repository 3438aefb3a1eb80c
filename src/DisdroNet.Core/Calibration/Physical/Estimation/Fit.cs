using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>One reference beside the sensor, at a fit's values.</summary>
internal sealed record ReferenceFit(MomentConditions Conditions, Prediction Prediction)
{
    public BlockRain Rain => Conditions.Model.Rain;

    public Collocation Collocation => Rain.Collocation;

    public Reference Reference => Collocation.Reference;

    public List<Block> Blocks => Collocation.Blocks;

    public Agreement Agreement => Conditions.Agreement;
}

/// <summary>The parameters that minimise the <see cref="Objective"/>, whose weights are renewed round by round until they settle.</summary>
internal sealed class Fit
{
    /// <summary>Sound data take two to four.</summary>
    private const int MostRounds = 12;

    /// <summary>From this round on the weights are taken halfway between the last two answers, in case they circle.</summary>
    private const int FirstDampedRound = 5;

    /// <summary>The rounds end when new weights lower χ² by less than this: a third of a standard deviation over all parameters.</summary>
    private const double SettledDescent = 0.1;

    /// <summary>If the last round still lowers χ² by more than this, the answer depends on where the rounds were cut off.</summary>
    private const double UnsettledDescent = 2;

    private readonly SolverReport report;
    private readonly LeastSquares solver;
    private Matrix<double>? covariance;

    private Fit(Problem problem, List<Unknown> unknowns, Objective objective, SolverReport report, LeastSquares solver)
    {
        (Problem, Unknowns, Objective, this.report, this.solver) = (problem, unknowns, objective, report, solver);
        Curve = new ResponseCurve(problem.Pivot, unknowns, Values);
        References = objective.Conditions.ConvertAll(conditions => new ReferenceFit(conditions, conditions.Model.At(Values)));
    }

    public Problem Problem { get; }

    public List<Unknown> Unknowns { get; }

    /// <summary>That of the last round.</summary>
    public Objective Objective { get; }

    /// <summary>One for each unknown.</summary>
    public double[] Values => report.Values;

    public ResponseCurve Curve { get; }

    /// <summary>The first sets the level.</summary>
    public List<ReferenceFit> References { get; }

    /// <summary>Why the solver stopped. Rounds that ran out before the weights settled count as its limit on steps.</summary>
    public StopReason StopReason => report is { Reason: StopReason.Converged, Descent: > UnsettledDescent } ? StopReason.StepLimit : report.Reason;

    public Matrix<double> Covariance => covariance ??= report.At.Curvature().Solve(Matrix<double>.Build.DenseIdentity(Values.Length));

    /// <returns>Null where the data give the objective no finite value.</returns>
    public static Fit? Of(Problem problem, LeastSquares solver) => Solve(problem, solver, null);

    /// <summary>The fit of a changed problem, started from this one. This one itself where the other has no finite value.</summary>
    public Fit Refit(Problem problem) => Solve(problem, solver, this) ?? this;

    /// <summary>Null where the fit has no such unknown.</summary>
    public int? PlaceOf(Parameter parameter, Reference? reference = null) => Unknowns.IndexOf(new Unknown(parameter, reference)) is >= 0 and var place ? place : null;

    /// <summary>Zero where the fit has no such unknown.</summary>
    public double ValueOf(Parameter parameter, Reference? reference = null) => PlaceOf(parameter, reference) is { } place ? Values[place] : 0;

    private static Fit? Solve(Problem problem, LeastSquares solver, Fit? start)
    {
        var unknowns = problem.Unknowns();
        var values = Numeric.Tabulate(unknowns.Count, i =>
            !problem.Held.ContainsKey(unknowns[i]) && start?.PlaceOf(unknowns[i].Parameter, unknowns[i].Reference) is { } place
                ? start.Values[place]
                : problem.PriorOf(unknowns[i], Agreement.Perfect).Mean);
        for (var round = 1; ; round++)
        {
            var objective = new Objective(problem, unknowns, values);
            var report = solver.Minimise(objective.At, values);
            if (report.Reason == StopReason.Degenerate)
            {
                return null;
            }

            if (report.Descent < SettledDescent || round == MostRounds)
            {
                return new Fit(problem, unknowns, objective, report, solver);
            }

            var (last, share) = (values, round < FirstDampedRound ? 1 : 0.5);
            values = Numeric.Tabulate(last.Length, i => double.Lerp(last[i], report.Values[i], share));
        }
    }
}
