using System.Diagnostics.CodeAnalysis;
using DisdroNet.Formats;

namespace DisdroNet.Server.Calibrations;

/// <summary>A kept result.</summary>
public sealed record CalibrationReply : CalibrationDocument
{
    [SetsRequiredMembers]
    internal CalibrationReply(CalibrationRow row, bool isLocked = false)
        : base(row.Document())
    {
        (Id, Origin, ComputedAt, Locked, Settings) = (row.Id, row.Origin, row.ComputedAt, isLocked, StationDocument.Parse(row.Settings));
    }

    public long Id { get; }

    public CalibrationOrigin Origin { get; }

    public DateTime ComputedAt { get; }

    /// <summary>Whether a user has fixed this result, so that new rain does not replace it.</summary>
    public bool Locked { get; internal init; }

    /// <summary>For the latest result: the rain that has been stored since. Null where it has used all data, and for any other result.</summary>
    public UnusedRain? Unused { get; internal init; }

    /// <summary>The station's settings when it was computed.</summary>
    public StationDocument Settings { get; }
}

/// <summary>Rain that a result has not used yet. Both numbers are zero where only other data or the settings have changed.</summary>
/// <param name="GaugeMm">As the gauge caught it.</param>
public sealed record UnusedRain(long Drops, double GaugeMm);
