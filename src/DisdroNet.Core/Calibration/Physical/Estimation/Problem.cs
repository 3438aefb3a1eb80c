using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>What a fit is given: the sensor, its collocations, and which parameters may move.</summary>
internal sealed record Problem
{
    /// <summary>The largest peaks, this share of all, could be anything. For the pivot they count as no larger than the next.</summary>
    private const double WildShare = 0.005;

    public Problem(Sensor sensor, DropRecord drops, WeatherRecord weather)
    {
        (Sensor, Bins, ReportsSizes) = (sensor, drops.Bins, drops is SpectrumRecord);
        WindThresholds = WindThreshold.Find(drops, weather);
        Spread = SpreadEstimate.Of(sensor, ReportsSizes);
        SpreadKernel = new SpreadKernel(Spread.Value, sensor.Spread);
        var (bins, cap) = (Bins, Bins.LogAmplitudeAbove(WildShare * Bins.Total));
        Pivot = Numeric.WeightedMean(
            bins.LogAmplitudes, Numeric.Tabulate(bins.Count, bin => bins.Totals[bin] * Math.Exp(Math.Min(bins.LogAmplitudes[bin], cap))));
    }

    public Sensor Sensor { get; }

    public AmplitudeBins Bins { get; }

    public List<WindThreshold> WindThresholds { get; }

    /// <summary>Whether the sensor counts in classes of size, and not peak by peak.</summary>
    public bool ReportsSizes { get; }

    /// <summary>What is known of it before the fit.</summary>
    public SpreadEstimate Spread { get; }

    public SpreadKernel SpreadKernel { get; }

    /// <summary>The mean of ln x, weighted by x. About it, size and exponent are nearly independent.</summary>
    public double Pivot { get; }

    /// <summary>For a fit, at least one, each usable. The first sets the level.</summary>
    public List<Collocation> Collocations { get; init; } = [];

    public Period Span => Collocations.Skip(1).Aggregate(Collocations[0].Span, (span, collocation) => span.Hull(collocation.Span));

    /// <summary>Whether the data may still hold faults, which must find no freedom to hide in.</summary>
    public bool IsScreening { get; init; }

    /// <summary>The flaws that screening has had to admit. Until then it takes every mixture for zero.</summary>
    public List<Unknown> Admitted { get; init; } = [];

    /// <summary>The γ that screening found, which tells what kind of sensor it may be.</summary>
    public double RoughExponent { get; init; } = 1;

    public bool AllowsDrift { get; init; }

    /// <summary>Whether the bend has one wide prior in place of its possibilities, so that a network can weigh those with all its evidence.</summary>
    public bool IsBendFree { get; init; }

    /// <summary>The parameters that are not to move, with their values.</summary>
    public Dictionary<Unknown, double> Held { get; init; } = [];

    /// <summary>The parameters that these data have, in the order of <see cref="Parameters.All"/>.</summary>
    public List<Unknown> Unknowns()
    {
        var unknowns = new List<Unknown>();
        foreach (var parameter in Parameters.All)
        {
            unknowns.AddRange(parameter is SensorParameter ? [new Unknown(parameter)] : Collocations.ConvertAll(c => new Unknown(parameter, c.Reference)));
        }

        return unknowns.FindAll(unknown => StatedPriorOf(unknown, Agreement.Perfect) is not null);
    }

    /// <param name="agreement">Of the unknown's reference with the sensor.</param>
    public Prior PriorOf(Unknown unknown, Agreement agreement)
    {
        var prior = StatedPriorOf(unknown, IsScreening ? Agreement.Perfect : agreement)!;
        return Held.TryGetValue(unknown, out var value) ? prior.HeldAt(value)
            : IsUnproven(unknown) || (IsScreening && unknown.Parameter.IsHeldInScreening) ? prior.HeldAt(prior.Mean)
            : prior;
    }

    public bool IsUnproven(Unknown unknown) => IsScreening && StatedPriorOf(unknown, Agreement.Perfect)!.IsMixture && !Admitted.Contains(unknown);

    /// <summary>The prior of a parameter that is free to move. Null where these data have no such parameter.</summary>
    public Prior? StatedPriorOf(Unknown unknown, Agreement agreement) => unknown.Parameter is SensorParameter ofSensor
        ? ofSensor.PriorOf(this)
        : ((ReferenceParameter)unknown.Parameter).PriorOf(Collocations.Find(c => c.Reference == unknown.Reference)!, agreement);
}
