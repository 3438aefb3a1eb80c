using DisdroNet.Core.Series;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats;

/// <summary>What a reader understood of one input. Only the series of that kind is filled.</summary>
public sealed record SeriesContent(SeriesKind Kind, Observations Observations)
{
    /// <summary>The format that was recognised, in words.</summary>
    public string Format { get; init; } = "";

    /// <summary>The records in <see cref="Observations"/>.</summary>
    public long Records => Observations.CountOf(Kind);

    /// <summary>The rows that held no usable data. <see cref="Notes"/> says why.</summary>
    public long Skipped { get; init; }

    /// <summary>What was assumed, and why rows were skipped, a sentence each.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public DateTime? First => Observations.Span?.From;

    public DateTime? Last => Observations.Span?.To - TimeSeries.Resolution;

    /// <summary>For tips, the rain in all. Null for other series, and where the depth of a tip is needed and unknown.</summary>
    public double? TotalMm { get; init; }

    /// <summary>For extinction, the largest value. Null for other series, and without records.</summary>
    public double? MaxPerM { get; init; }

    /// <summary>For spectra, all that the sensor counted, before the filter for rain. Null for other series.</summary>
    public long? Particles { get; init; }

    /// <summary>The depth that was taken for the tips without one of their own. Null where they are the station gauge's by definition.</summary>
    internal double? TipDepthMm { get; init; }

    /// <summary>The records as a station stores them: tips that were counted in another depth than its gauge's carry that depth.</summary>
    public SeriesContent For(StationDocument station)
    {
        if (TipDepthMm is not { } depthMm || depthMm == station.Gauge?.TipDepthMm)
        {
            return this;
        }

        var depthM = Decimals.Times(depthMm, 0.001m);
        var tips = Array.ConvertAll(Observations.Tips.ToArray(), tip => tip with { DepthM = tip.DepthM ?? depthM });
        return this with { Observations = Observations with { Tips = tips } };
    }
}
