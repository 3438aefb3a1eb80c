using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>A fault and what is to be done about it.</summary>
/// <param name="Flag">Null where the data are to be left out, but are too slight a matter to report.</param>
/// <param name="Spoiled">The data to leave out.</param>
/// <param name="Culprit">The reference whose data are spoiled. Null where it is the sensor's, which spoils every collocation.</param>
internal sealed record Finding(Flag? Flag, Period Spoiled, Reference? Culprit)
{
    private static readonly TimeSpan LongestLull = TimeSpan.FromMinutes(20);

    /// <summary>What remains uncertain if the diagnosis is wrong.</summary>
    public Doubt? Doubt { get; init; }

    /// <summary>Fog and false peaks are found bit by bit, because they hide in each burst of heavy rain.</summary>
    public bool IsPartOfSameFault(Finding other) =>
        Flag is { Kind: FlagKind.Fog or FlagKind.SensorNoise } && other.Flag?.Kind == Flag.Kind && Spoiled.Widened(LongestLull).Overlaps(other.Spoiled);

    public Finding JoinedWith(Finding other) =>
        new(Flag! with { Period = Flag.Period.Hull(other.Flag!.Period) }, Spoiled.Hull(other.Spoiled), Culprit) { Doubt = other.Doubt ?? Doubt };
}

/// <summary>An uncertainty that the fit cannot see.</summary>
/// <param name="LogSizeSigma">One standard deviation of ln D, at every size.</param>
/// <param name="Reason">A plain sentence, with what would remove the doubt.</param>
internal sealed record Doubt(double LogSizeSigma, string Reason);
