using DisdroNet.Core.Calibration;
using DisdroNet.Core.Scattering;

namespace DisdroNet.Core.Products;

/// <summary>What a radar would measure in the drops of a distribution.</summary>
public sealed class RadarVariables
{
    private static readonly int Count = RadarQuantities.All.Length;

    private readonly Echo echo;
    private readonly double wavelengthM;

    // How far each quantity's band reaches. That of the attenuation, which cannot be negative, is of its logarithm.
    private readonly double[] below = new double[Count];
    private readonly double[] above = new double[Count];

    private RadarVariables(Echo echo, double wavelengthM, double? temperatureC) => (this.echo, this.wavelengthM, TemperatureC) = (echo, wavelengthM, temperatureC);

    /// <summary>The temperature that the drops were taken to have. Null without drops.</summary>
    public double? TemperatureC { get; }

    internal static RadarVariables Dry { get; } = new(default, 0, null);

    /// <summary>The value with the calibration's 95% band. Without drops, the quantities of propagation are zero and the others null.</summary>
    public Estimate? Of(RadarQuantity quantity)
    {
        if (echo.BackH == 0)
        {
            return quantity.IsOfPropagation() ? default(Estimate) : null;
        }

        var (value, down, up) = (quantity.Of(echo, wavelengthM), below[(int)quantity], above[(int)quantity]);
        return quantity switch
        {
            RadarQuantity.AttenuationDbPerKm => new Estimate(value, value * Math.Exp(-down), value * Math.Exp(up)),
            RadarQuantity.Correlation => new Estimate(value, Math.Max(0, value - down), Math.Min(1, value + up)),
            _ => new Estimate(value, value - down, value + up),
        };
    }

    /// <param name="edges">In pairs: for each independent source of error, the echo at either edge of its 95% interval.</param>
    /// <returns>Null where an echo is unknown.</returns>
    internal static RadarVariables? Of(Echo echo, ReadOnlySpan<Echo> edges, double wavelengthM, double temperatureC)
    {
        var variables = new RadarVariables(echo, wavelengthM, temperatureC);
        foreach (var quantity in RadarQuantities.All)
        {
            double Scaled(Echo sum) => quantity == RadarQuantity.AttenuationDbPerKm ? Math.Log(sum.ForwardH) : quantity.Of(sum, wavelengthM);

            var (middle, i) = (Scaled(echo), (int)quantity);
            for (var edge = 0; edge < edges.Length; edge += 2)
            {
                var (one, other) = (Scaled(edges[edge]) - middle, Scaled(edges[edge + 1]) - middle);
                variables.below[i] = double.Hypot(variables.below[i], Math.Min(0, Math.Min(one, other)));
                variables.above[i] = double.Hypot(variables.above[i], Math.Max(0, Math.Max(one, other)));
            }
        }

        return echo.IsKnown && Array.TrueForAll(variables.below, double.IsFinite) ? variables : null;
    }

    /// <summary>Adds up the variables of spells of rain. Their calibration errors are taken to go together.</summary>
    internal sealed class Sum
    {
        private readonly double[] below = new double[Count];
        private readonly double[] above = new double[Count];
        private Echo echo;
        private double wavelengthM;
        private double wetSeconds;
        private double degreeSeconds;

        /// <param name="part">Null makes the mean unknown.</param>
        public void Add(RadarVariables? part, double seconds)
        {
            echo += (part?.echo ?? Echo.Unknown) * seconds;
            if (part?.TemperatureC is { } temperature)
            {
                (wavelengthM, wetSeconds, degreeSeconds) = (part.wavelengthM, wetSeconds + seconds, degreeSeconds + temperature * seconds);
                for (var i = 0; i < Count; i++)
                {
                    var weight = seconds * WeightOf(i, part.echo);
                    (below[i], above[i]) = (below[i] + weight * part.below[i], above[i] + weight * part.above[i]);
                }
            }
        }

        public RadarVariables? MeanOver(double seconds)
        {
            if (!echo.IsKnown)
            {
                return null;
            }

            var mean = new RadarVariables(echo * (1 / seconds), wavelengthM, degreeSeconds / wetSeconds);
            for (var i = 0; i < Count; i++)
            {
                var weight = seconds * WeightOf(i, mean.echo);
                (mean.below[i], mean.above[i]) = (below[i] / weight, above[i] / weight);
            }

            return mean;
        }

        private static double WeightOf(int quantity, Echo echo) =>
            (RadarQuantity)quantity == RadarQuantity.AttenuationDbPerKm ? echo.ForwardH : ((RadarQuantity)quantity).IsOfPropagation() ? 1 : echo.BackH;
    }
}
