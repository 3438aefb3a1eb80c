using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Stations;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations;

/// <summary>Why a result was computed. The numbers are stored, so they never change.</summary>
public enum CalibrationOrigin
{
    /// <summary>New data or new settings.</summary>
    Automatic = 0,

    /// <summary>An epoch of past rain, for the drops of its time.</summary>
    History = 1,

    /// <summary>A user asked for a span.</summary>
    OnDemand = 2,
}

/// <summary>One result, with the settings and the span that it came from. Only its mark ever changes, and only <see cref="ResultThinning"/> deletes one.</summary>
[Table("calibrations")]
[Index(nameof(StationId), nameof(Fingerprint), IsUnique = true), Index(nameof(StationId), nameof(Method), nameof(DataTo))]
internal sealed class CalibrationRow
{
    public long Id { get; init; }

    public required string StationId { get; init; }

    public StationRow Station { get; init; } = null!;

    public CalibrationMethod Method { get; init; }

    public CalibrationOrigin Origin { get; init; }

    public DateTime ComputedAt { get; init; }

    /// <summary>A hash of all that went in: the release, the settings and the version of each slot. The same input is not calibrated twice.</summary>
    public required byte[] Fingerprint { get; init; }

    /// <summary>With <see cref="WindowTo"/>, the span of the window. Null where there was no rain.</summary>
    public DateTime? WindowFrom { get; init; }

    public DateTime? WindowTo { get; init; }

    /// <summary>The end of the data that the result rests on, which is where it belongs on a time axis.</summary>
    public DateTime? DataTo { get; init; }

    public Verdict Verdict { get; init; }

    /// <summary>The station.json of the time.</summary>
    [Column(TypeName = "json")]
    public required string Settings { get; init; }

    [Column(TypeName = "json")]
    public required string Result { get; init; }

    /// <summary>The standing withdrawals of data that it rests on.</summary>
    public long[] Withdrawals { get; set; } = [];

    public bool SaysTheSameAs(CalibrationRow other) =>
        (Result, Settings, WindowFrom, WindowTo) == (other.Result, other.Settings, other.WindowFrom, other.WindowTo) && Withdrawals.SequenceEqual(other.Withdrawals);

    /// <summary>With the mark as its first reason, so that it goes wherever the result does.</summary>
    public CalibrationDocument Document()
    {
        var document = CalibrationDocument.Parse(Result);
        return Withdrawals is [] ? document : document with { Reasons = [ResultMarks.Sentence(Withdrawals), .. document.Reasons] };
    }
}
