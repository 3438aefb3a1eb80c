using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>
/// Eq. E16: the squares of every reference's moment conditions, and of the priors. The kind of rain, the weights and the instruments
/// are taken at one value of the parameters and then held, so that it is a plain sum of squares with exact derivatives.
/// </summary>
internal sealed class Objective
{
    public Objective(Problem problem, List<Unknown> unknowns, double[] values)
    {
        var curve = new ResponseCurve(problem.Pivot, unknowns, values);
        foreach (var collocation in problem.Collocations)
        {
            var model = new ForwardModel(problem, unknowns, new BlockRain(problem, collocation, curve, Conditions.FirstOrDefault()?.Model.Rain));
            Conditions.Add(new MomentConditions(problem, unknowns, model, model.At(values)));
        }

        Priors = unknowns.ConvertAll(unknown =>
            problem.PriorOf(unknown, Conditions.Find(conditions => conditions.Model.Reference == unknown.Reference)?.Agreement ?? Agreement.Perfect));
    }

    /// <summary>One for each collocation.</summary>
    public List<MomentConditions> Conditions { get; } = [];

    /// <summary>One for each unknown.</summary>
    public List<Prior> Priors { get; }

    public Linearisation At(double[] values)
    {
        var rows = values.Length + Conditions.Sum(conditions => conditions.Count);
        var (residuals, jacobian) = (new double[rows], Array.ConvertAll(values, _ => new double[rows]));
        for (var i = 0; i < values.Length; i++)
        {
            (residuals[i], jacobian[i][i]) = ((values[i] - Priors[i].Mean) / Priors[i].Sigma, 1 / Priors[i].Sigma);
        }

        var row = values.Length;
        foreach (var conditions in Conditions)
        {
            var prediction = conditions.Model.At(values);
            conditions.Misses(prediction).CopyTo(residuals, row);
            for (var i = 0; i < values.Length; i++)
            {
                if (prediction.Jacobian[i] is { } column)
                {
                    conditions.Project(column).CopyTo(jacobian[i], row);
                }
            }

            row += conditions.Count;
        }

        return new Linearisation(residuals, jacobian);
    }
}
