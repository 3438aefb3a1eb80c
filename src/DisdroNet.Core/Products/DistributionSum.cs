using DisdroNet.Core.Physics;

namespace DisdroNet.Core.Products;

/// <summary>The mean of distributions over time, taken as they come. Their calibration errors are taken to go together, so they do not average out.</summary>
internal sealed class DistributionSum
{
    private DropSizeDistribution? first;
    private double firstSeconds;
    private double seconds;

    // Most steps have one part, which needs no sums.
    private Totals? totals;

    public void Add(DropSizeDistribution part, TimeSpan duration)
    {
        seconds += duration.TotalSeconds;
        if (duration <= TimeSpan.Zero || part.IsEmpty)
        {
            return;
        }

        if (first is null)
        {
            (first, firstSeconds) = (part, duration.TotalSeconds);
        }
        else
        {
            (totals ??= new Totals().Add(first, firstSeconds)).Add(part, duration.TotalSeconds);
        }
    }

    public DropSizeDistribution Mean() =>
        first is null ? DropSizeDistribution.Empty : firstSeconds == seconds ? first : (totals ?? new Totals().Add(first, firstSeconds)).MeanOver(seconds);

    private sealed class Totals
    {
        private readonly double[] concentrations = new double[DiameterClasses.All.Count];
        private readonly double[] moments = new double[DropSizeDistribution.HighestMoment + 1];
        private readonly RadarVariables.Sum radar = new();
        private double water;
        private double energy;
        private ProductErrors errors;

        public Totals Add(DropSizeDistribution part, double seconds)
        {
            for (var i = 0; i < concentrations.Length; i++)
            {
                concentrations[i] += seconds * part.ConcentrationsPerM4[i];
            }

            for (var order = 0; order < moments.Length; order++)
            {
                moments[order] += seconds * part.Moment(order);
            }

            LogError Plus(LogError sum, LogError error, double weight) => new(sum.Below + seconds * weight * error.Below, sum.Above + seconds * weight * error.Above);

            (water, energy) = (water + seconds * part.WaterFluxMPerS, energy + seconds * part.KineticEnergyFluxWPerM2);
            errors = new ProductErrors(
                Plus(errors.RainRate, part.Errors.RainRate, part.WaterFluxMPerS),
                Plus(errors.Reflectivity, part.Errors.Reflectivity, part.Moment(6)),
                Plus(errors.MassWeightedDiameter, part.Errors.MassWeightedDiameter, part.Moment(4)));
            radar.Add(part.Radar, seconds);
            return this;
        }

        public DropSizeDistribution MeanOver(double seconds)
        {
            static LogError Over(LogError sum, double weight) => new(sum.Below / weight, sum.Above / weight);

            return new DropSizeDistribution(Array.ConvertAll(concentrations, sum => sum / seconds), Array.ConvertAll(moments, sum => sum / seconds))
            {
                WaterFluxMPerS = water / seconds,
                KineticEnergyFluxWPerM2 = energy / seconds,
                MedianVolumeDiameterM = DiameterClasses.MedianOf(
                    [.. DiameterClasses.All.Select((sizes, i) => (sizes, concentrations[i] * DiameterClasses.WidthOf(sizes) * Drop.VolumeOf(sizes.CentreM)))]),
                Errors = new ProductErrors(Over(errors.RainRate, water), Over(errors.Reflectivity, moments[6]), Over(errors.MassWeightedDiameter, moments[4])),
                Radar = radar.MeanOver(seconds),
            };
        }
    }
}
