using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Sensing;

namespace DisdroNet.Formats;

/// <summary>A calibration result as the command line prints it, the API returns it and the database keeps it. Numbers have seven digits.</summary>
public record CalibrationDocument
{
    public required CalibrationMethod Method { get; init; }

    public required Verdict Verdict { get; init; }

    /// <summary>Why the verdict is no better, what would improve it, and what the result had to assume.</summary>
    public IReadOnlyList<string> Reasons { get; init; } = [];

    /// <summary>In m³: a drop's volume is a·amplitude^gamma, exactly or as the nearest power law. Null where the data are insufficient.</summary>
    public double? A { get; init; }

    public double? Gamma { get; init; }

    /// <summary>By rising amplitude, with the 95% band. Empty where the data are insufficient.</summary>
    public IReadOnlyList<CurvePointDocument> Curve { get; init; } = [];

    public IReadOnlyList<FlagDocument> Flags { get; init; } = [];

    /// <summary>The start of the data that the result rests on.</summary>
    public DateTime? From { get; init; }

    /// <summary>The end of those data.</summary>
    public DateTime? To { get; init; }

    /// <summary>The rain that the result rests on.</summary>
    public double RainMm { get; init; }

    /// <summary>The extinction efficiency that the data imply, with its 95% interval.</summary>
    public Estimate? Efficiency { get; init; }

    /// <summary>The extinction of clear air that was subtracted from the reference.</summary>
    public double BackgroundExtinctionPerM { get; init; }

    /// <summary>How far the gauge's clock was found to be ahead of the sensor's.</summary>
    public double GaugeClockAheadS { get; init; }

    /// <summary>The independent ways in which the curve can be wrong, each as one standard deviation of ln D at every point.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ErrorModes { get; init; } = [];

    /// <summary>Whether the curve is for spectra or for peaks. It never sizes the other. Null where there were no drops.</summary>
    public bool? FromSpectra { get; init; }

    /// <summary>The amplitude from which peaks were found to be clipped, where that is below full scale.</summary>
    public double? ClipAmplitude { get; init; }

    /// <summary>The dead time that was read from the peaks, where the station states none.</summary>
    public double? InferredDeadTimeMs { get; init; }

    /// <summary>Null unless the gain drifted. The curve is that of the drift's end.</summary>
    public GainDrift? GainDrift { get; init; }

    /// <summary>The standard deviation of ln amplitude among equal drops that the curve and the products allow for.</summary>
    public SpreadEstimate? Spread { get; init; }

    /// <summary>How the ratio of sensor to gauge goes with the wind. Empty without a gauge or a record of the wind.</summary>
    public IReadOnlyList<WindClassDocument> WindClasses { get => field ?? []; init; }

    /// <summary>Null unless the gain was seen to follow the temperature.</summary>
    public TemperatureGain? TemperatureGain { get; init; }

    /// <summary>Null unless the gain was seen to follow the rain rate.</summary>
    public WaterFilm? WaterFilm { get; init; }

    /// <summary>The time in which the sensor's ringing falls by a factor of e, where the peaks show that it hides smaller drops.</summary>
    public double? RingDownMs { get; init; }

    /// <summary>The fragments that large drops were seen to throw. Empty where there were none.</summary>
    public IReadOnlyList<SplashYield> Splash { get => field ?? []; init; }

    /// <summary>The step between amplitudes, where the converter has so few bits that it matters.</summary>
    public double? AmplitudeStep { get; init; }

    /// <summary>The smallest amplitude that the sensor reports. The products allow for the drops below it.</summary>
    public double? Threshold { get; init; }

    /// <summary>By rising wind. Empty unless the threshold was seen to rise with it.</summary>
    public IReadOnlyList<WindThreshold> WindThresholds { get => field ?? []; init; }

    /// <summary>The instruments that the scale traces back to, each with the peers that lead to it.</summary>
    public IReadOnlyList<ScaleSource> Sources { get => field ?? []; init; }

    /// <summary>What came of each of the station's peers.</summary>
    public IReadOnlyList<PeerUse> Peers { get => field ?? []; init; }

    /// <summary>Null unless the sensor is of a named model.</summary>
    public ModelUse? Model { get; init; }

    /// <summary>What the station's own references say of the curve, for a network to pool. Null for a station that stands alone.</summary>
    public CurveEvidence? Evidence { get; init; }

    /// <summary>The release that computed the result. Null where that was 0.1.0, which did not record it.</summary>
    public string? Version { get; init; }

    public static CalibrationDocument Of(CalibrationResult result) => new()
    {
        Method = result.Method,
        Verdict = result.Verdict,
        Reasons = result.Reasons,
        A = result.Law is { A: var a } ? Round(a) : null,
        Gamma = result.Law is { Gamma: var gamma } ? Round(gamma) : null,
        Curve =
        [
            .. (result.Curve?.Points ?? []).Select(point =>
                new CurvePointDocument(Round(point.Amplitude), Round(point.DiameterM * 1e3), Round(point.LowM * 1e3), Round(point.HighM * 1e3))),
        ],
        Flags = [.. result.Flags.Select(flag => new FlagDocument(flag.Kind, flag.Period.From, flag.Period.To, flag.Detail))],
        From = result.Span?.From,
        To = result.Span?.To,
        RainMm = Round(result.RainDepthM * 1e3),
        Efficiency = result.Efficiency is { } efficiency ? Round(efficiency) : null,
        BackgroundExtinctionPerM = Round(result.BackgroundExtinctionPerM),
        GaugeClockAheadS = Round(result.GaugeClockAhead.TotalSeconds),
        FromSpectra = result.FromSpectra,
        ClipAmplitude = result.ClipAmplitude is { } clip ? Round(clip) : null,
        InferredDeadTimeMs = result.InferredDeadTime?.TotalMilliseconds,
        GainDrift = result.GainDrift is { } drift ? drift with { Factor = Round(drift.Factor) } : null,
        Spread = result.Spread is { } spread ? new(Round(spread.Value), Round(spread.Low), Round(spread.High), spread.Stated) : null,
        WindClasses =
        [
            .. result.WindClasses.Select(wind =>
                new WindClassDocument(wind.FromMPerS, wind.ToMPerS, Round(wind.MeanMPerS), Round(wind.RainDepthM * 1e3), Round(wind.Ratio))),
        ],
        TemperatureGain = result.TemperatureGain is { } gain
            ? new(Round(gain.PerK), Round(gain.ReferenceC), Round(gain.LowestC), Round(gain.HighestC))
            : null,
        WaterFilm = result.WaterFilm is { } film ? new(Round(film.LogGainWhenFlooded), Round(film.ReferenceWetness)) : null,
        RingDownMs = result.RingDown?.TotalMilliseconds,
        Splash = [.. result.Splash.Select(splash => splash with { Fragments = Round(splash.Fragments) })],
        AmplitudeStep = result.AmplitudeStep is { } step ? Round(step) : null,
        Threshold = result.Threshold is { } threshold ? Round(threshold) : null,
        WindThresholds = [.. result.WindThresholds.Select(raised => raised with { Amplitude = Round(raised.Amplitude) })],
        Sources = [.. result.Sources.Select(source => source with { Share = Math.Round(source.Share, 4) })],
        Peers =
        [
            .. result.Peers.Select(peer => peer with
            {
                DistanceM = peer.DistanceM is { } distance ? Math.Round(distance) : null,
                Weight = Math.Round(peer.Weight, 4),
                SharedRainMm = Math.Round(peer.SharedRainMm, 1),
            }),
        ],
        Model = result.Model,
        Evidence = result.Evidence,
        Version = result.Version,
        ErrorModes = [.. (result.Curve?.ErrorModes ?? []).Select(mode => mode.Select(sigma => Math.Round(sigma, 5)).ToArray())],
    };

    /// <exception cref="BadInputException">The text is not a calibration result.</exception>
    public static CalibrationDocument Parse(string json)
    {
        try
        {
            var document = JsonSerializer.Deserialize(json, CalibrationJson.Compact.CalibrationDocument) ?? throw new JsonException("It is null.");
            return !document.HasUsableCurve() ? throw new JsonException("The curve must rise, in positive numbers, inside its band.")
                : document.InferredDeadTimeMs is < 0 or > TimeSpan.MillisecondsPerDay ? throw new JsonException("The dead time is out of range.")
                : !document.HasUsableDrift() ? throw new JsonException("The drift must end after it starts, with a factor from 1e-6 to 1e6.")
                : document.ImpossibleField() is { } field ? throw new JsonException($"Its '{field}' is out of range.")
                : document;
        }
        catch (JsonException error)
        {
            throw new BadInputException($"This is not a calibration result: {error.Message}", error) { Line = error.LineNumber + 1 };
        }
    }

    public CalibrationResult ToResult() => new(Method)
    {
        Reasons = Reasons ?? [],
        Law = A is { } a && Gamma is { } gamma ? new PowerLaw(a, gamma) : null,
        Curve = Curve is not { Count: > 0 } ? null : new CalibrationCurve(
            [.. Curve.Select(point => new CurvePoint(point.Amplitude, point.DiameterMm / 1e3, point.LowMm / 1e3, point.HighMm / 1e3))], ErrorModes ?? []),
        Flags = [.. (Flags ?? []).Select(flag => new Flag(flag.Kind, new Period(flag.From, flag.To), flag.Detail))],
        Span = From is { } from && To is { } to ? new Period(from, to) : null,
        RainDepthM = RainMm / 1e3,
        Efficiency = Efficiency,
        BackgroundExtinctionPerM = BackgroundExtinctionPerM,
        FromSpectra = FromSpectra,
        ClipAmplitude = ClipAmplitude,
        InferredDeadTime = FromMilliseconds(InferredDeadTimeMs),
        GainDrift = GainDrift,
        Spread = Spread,
        WindClasses = [.. WindClasses.Select(wind => new WindClass(wind.FromMPerS, wind.ToMPerS, wind.MeanMPerS, wind.RainMm / 1e3, wind.Ratio))],
        TemperatureGain = TemperatureGain,
        WaterFilm = WaterFilm,
        RingDown = FromMilliseconds(RingDownMs),
        Splash = Splash,
        AmplitudeStep = AmplitudeStep,
        Threshold = Threshold,
        WindThresholds = WindThresholds,
        Sources = Sources,
        Peers = Peers,
        Model = Model,
        Evidence = Evidence,
        Version = Version,
        GaugeClockAhead = TimeSpan.FromSeconds(GaugeClockAheadS),
    };

    public string ToJson(bool indented = false) =>
        JsonSerializer.Serialize(this, (indented ? CalibrationJson.Indented : CalibrationJson.Compact).CalibrationDocument);

    // Further digits would only record the order in which sums were taken.
    private static double Round(double value) => double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Estimate Round(Estimate estimate) => new(Round(estimate.Value), Round(estimate.Low), Round(estimate.High));

    private static TimeSpan? FromMilliseconds(double? milliseconds) =>
        milliseconds is { } value ? TimeSpan.FromTicks((long)Math.Round(value * TimeSpan.TicksPerMillisecond)) : null;

    /// <summary>The first field about the sensor that no calibration could have given; null where all are sound.</summary>
    private string? ImpossibleField() =>
        Spread is { } spread && !(spread.Low >= 0 && spread.Low <= spread.Value && spread.Value <= spread.High && spread.High <= 10) ? "spread"
        : TemperatureGain is { } gain && !(Math.Abs(gain.PerK) <= 1 && gain.LowestC <= gain.HighestC) ? "temperatureGain"
        : WaterFilm is { LogGainWhenFlooded: < -10 or > 10 } or { ReferenceWetness: < 0 or > 1 } ? "waterFilm"
        : RingDownMs is < 0 or > TimeSpan.MillisecondsPerDay ? "ringDownMs"
        : Splash.Any(splash => splash is not { DropAmplitude: > 0, FragmentAmplitude: > 0, Fragments: >= 0 }) ? "splash"
        : AmplitudeStep is < 0 or > 1 ? "amplitudeStep"
        : Threshold is <= 0 ? "threshold"
        : WindThresholds.Any(raised => raised.Amplitude <= 0) ? "windThresholds"
        : Sources.Any(source => source?.Path is null) ? "sources"
        : Peers.Any(peer => peer?.Id is null) ? "peers"
        : Model is { Name: null } or { Lenders: null } ? "model"
        : Evidence is not (null or { Values.Count: 3, Covariance.Count: 9 }) ? "evidence"
        : null;

    private bool HasUsableDrift() => GainDrift is null || (GainDrift.From < GainDrift.To && GainDrift.Factor is >= 1e-6 and <= 1e6);

    private bool HasUsableCurve() => Curve is not { Count: > 0 }
        || (Curve.Count > 1
            && Curve.All(point => point is { Amplitude: > 0, LowMm: > 0 } && point.LowMm <= point.DiameterMm && point.DiameterMm <= point.HighMm)
            && Curve.Zip(Curve.Skip(1)).All(pair => pair.First.Amplitude < pair.Second.Amplitude && pair.First.DiameterMm < pair.Second.DiameterMm)
            && (ErrorModes ?? []).All(mode => mode?.Count == Curve.Count));
}

/// <summary>The drop size that one amplitude means, with its 95% band.</summary>
public sealed record CurvePointDocument(double Amplitude, double DiameterMm, double LowMm, double HighMm);

/// <summary>The sensor's rain over the gauge's, with its 95% interval, within one range of wind speed. The last range has no end.</summary>
public sealed record WindClassDocument(double FromMPerS, double? ToMPerS, double MeanMPerS, double RainMm, Estimate Ratio);

/// <summary>A fault, with what was seen and what was done about it.</summary>
public sealed record FlagDocument(FlagKind Kind, DateTime From, DateTime To, string Detail = "");

/// <summary>How methods, verdicts and kinds of flag are spelled outside the program.</summary>
public static class CalibrationNames
{
    public static string Name(this CalibrationMethod method) => Spell(method);

    public static string Name(this Verdict verdict) => Spell(verdict);

    public static string Name(this FlagKind kind) => Spell(kind);

    public static string Name(this ScaleKind kind) => Spell(kind);

    /// <summary>The method with this name, in any letter case; null where there is none.</summary>
    public static CalibrationMethod? ParseMethod(string name) =>
        Enum.GetValues<CalibrationMethod>().Cast<CalibrationMethod?>().FirstOrDefault(method => method!.Value.Name().Equals(name, StringComparison.OrdinalIgnoreCase));

    private static string Spell(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}

// Generated, because reflection would take longer than the command line needs to calibrate a station.
[JsonSerializable(typeof(CalibrationDocument))]
internal sealed partial class CalibrationJson : JsonSerializerContext
{
    public static CalibrationJson Compact { get; } = Create(indented: false);

    public static CalibrationJson Indented { get; } = Create(indented: true);

    private static CalibrationJson Create(bool indented) => new(new JsonSerializerOptions(JsonSerializerDefaults.Web)
    {
        WriteIndented = indented,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        Converters = { Names<CalibrationMethod>(), Names<Verdict>(), Names<FlagKind>(), Names<ScaleKind>() },
    });

    private static JsonStringEnumConverter<T> Names<T>()
        where T : struct, Enum => new(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false);
}
