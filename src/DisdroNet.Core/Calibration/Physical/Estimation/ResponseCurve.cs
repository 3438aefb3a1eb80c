using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>Eq. E5: drop size against amplitude, at one value of the parameters. Sizes are ln(D / 1 mm).</summary>
internal sealed class ResponseCurve(double pivot, List<Unknown> unknowns, double[] values)
{
    /// <summary>The least d ln D / d ln x, that of γ = 0.25, so that the curve can be inverted whatever the data.</summary>
    private const double LeastSlope = 0.25 / 3;

    /// <summary>The step of ln x over which a slope is taken, and by which the curve is walked to invert it.</summary>
    private const double Step = 0.05;

    /// <summary>The curve is followed no farther than this from the pivot, in ln x.</summary>
    private const double Reach = 60;

    /// <summary>The unknowns that shape the curve, by their place among all.</summary>
    public List<int> Places { get; } = PlacesIn(unknowns);

    /// <summary>The curve of the priors' means: amplitude in proportion to volume, and half of the water in drops above 1.5 mm.</summary>
    public static ResponseCurve Guess(Problem problem)
    {
        List<Unknown> unknowns = [new(Parameters.Size), new(Parameters.Exponent)];
        return new ResponseCurve(problem.Pivot, unknowns, Numeric.Tabulate(unknowns.Count, i => problem.PriorOf(unknowns[i], Agreement.Perfect).Mean));
    }

    /// <param name="values">Of <see cref="Parameters.OfCurve"/>.</param>
    public static ResponseCurve Of(double pivot, double[] values) => new(pivot, [.. Parameters.OfCurve.Select(parameter => new Unknown(parameter))], values);

    /// <summary>The derivative of the size by one of the <see cref="Places"/>.</summary>
    public double ShapeOf(int place, double logAmplitude) => ((SensorParameter)unknowns[place].Parameter).Curve!(logAmplitude - pivot);

    public double LogSizeOf(double logAmplitude)
    {
        var size = 0.0;
        foreach (var place in Places)
        {
            size += values[place] * ShapeOf(place, logAmplitude);
        }

        return size;
    }

    public double DiameterOf(double logAmplitude) => SizeGrid.DiameterOf(LogSizeOf(logAmplitude));

    public double SlopeAt(double logAmplitude) => Math.Max(LeastSlope, (LogSizeOf(logAmplitude + Step / 2) - LogSizeOf(logAmplitude - Step / 2)) / Step);

    /// <summary>Walks the curve from the pivot, so that the answer rises with the diameter even where the curve does not.</summary>
    public double LogAmplitudeOf(double diameterM)
    {
        var (logAmplitude, left) = (pivot, SizeGrid.LogSizeOf(diameterM) - LogSizeOf(pivot));
        var step = left < 0 ? -Step : Step;
        while (true)
        {
            var slope = SlopeAt(logAmplitude + step / 2);
            if (!(Math.Abs(left) > slope * Step && Math.Abs(logAmplitude - pivot) < Reach))
            {
                return logAmplitude + left / slope;
            }

            (logAmplitude, left) = (logAmplitude + step, left - slope * step);
        }
    }

    private static List<int> PlacesIn(List<Unknown> unknowns) =>
        [.. Enumerable.Range(0, unknowns.Count).Where(place => unknowns[place].Parameter is SensorParameter { Curve: not null })];
}
