using System.Text.Json;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Formats.Products;

/// <summary>A station's steps with the calibrations that sized them: all that a file of products records.</summary>
public sealed record ProductSet(Station Station, IReadOnlyList<CalibrationEpoch> Timeline, IReadOnlyList<ProductStep> Steps)
{
    internal const string AsReported = "as-reported";

    private static readonly ProductVariable[] WithRadar = [.. ProductVariable.All, .. ProductVariable.OfRadar];

    /// <summary>
    /// The timeline that takes a commercial sensor's classes at their word. Products made with it say "as-reported" in place
    /// of a verdict, and have no bands, because nothing is known of their error.
    /// </summary>
    public static IReadOnlyList<CalibrationEpoch> ReportedSizes { get; } =
    [
        new(Period.Always, new CalibrationResult(default)
        {
            Curve = CalibrationCurve.Exact(new PowerLaw(Drop.VolumeOf(1e-3) / SizeClass.AmplitudeOf(1e-3), Gamma: 1)),
            Spread = new SpreadEstimate(0, 0, 0, Stated: true),
        }),
    ];

    /// <summary>The variables to write. The edges of bands are left out where sizes are as reported.</summary>
    public IReadOnlyList<ProductVariable> Variables
    {
        get => [.. (field ?? (Radar is null ? ProductVariable.All : WithRadar)).Where(variable => !(variable.IsBandEdge && IsAsReported))];
        init => field = [.. value.Distinct()];
    }

    /// <summary>The settings that the steps' radar variables were computed with. With them, those variables are among the default ones.</summary>
    public RadarSettings? Radar { get; init; }

    /// <summary>Whether to write N(D), which is half of a file.</summary>
    public bool WithConcentrations { get; init; } = true;

    /// <summary>The calibrations that hold for some of the steps' time, cut to that time.</summary>
    public IReadOnlyList<CalibrationEpoch> Calibrations => CalibrationsIn(Span);

    /// <summary>Whether the sizes owe nothing to the station's radar, so that it can be checked against them.</summary>
    public bool ChecksRadar => Radar is not null && (IsAsReported || !Station.Radar.Calibrates);

    internal Period Span => Steps.Count == 0 ? default : Steps[0].Period.Hull(Steps[^1].Period);

    /// <summary>Whether the sizes come from <see cref="ReportedSizes"/>, or from a copy of that timeline.</summary>
    public bool IsAsReported => Timeline.Any(epoch => ReferenceEquals(epoch.Result, ReportedSizes[0].Result));

    /// <summary>At most so many of the steps, for a plot. The highest rain rates and the gaps are kept.</summary>
    public ProductSet Thinned(int mostSteps) => this with { Steps = Steps.Thin(mostSteps, step => step.Distribution?.RainRateMPerS.Value) };

    internal IReadOnlyList<CalibrationEpoch> CalibrationsIn(Period span) =>
        IsAsReported ? [] : [.. Timeline.Select(epoch => epoch with { Period = epoch.Period.Intersect(span) }).Where(epoch => !epoch.Period.IsEmpty)];

    internal string VerdictName(Verdict verdict) => IsAsReported ? AsReported : NameOf(verdict);

    internal static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    internal static string[] NamesOf(StepMarks marks) =>
        marks == StepMarks.None ? [] : [.. Enum.GetValues<StepMarks>().Where(mark => (mark & marks) != 0).Select(NameOf)];
}
