using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Formats;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Series.Packing;

namespace DisdroNet.Server.Series;

/// <summary>What the server needs to know of a series: how it is stored, an example for the API's description, and its preview.</summary>
internal sealed record ServedSeries(SeriesKind Kind, SeriesPacking Packing, FileBody Example, Func<Observations, FileOutline> Outline)
{
    private const string ExampleTime = "2025-06-01T12:00:00.125Z";

    /// <summary>In the order of <see cref="SeriesKind"/>.</summary>
    public static IReadOnlyList<ServedSeries> All { get; } =
    [
        Describe(SeriesKind.Tips, new TipPacking(), [], all => FileOutline.RunningTotal("Tips so far", all.Tips, tips => tips.Length)),
        Describe(SeriesKind.Peaks, new PeakPacking(), ["0.0021"], all => FileOutline.RunningTotal("Peaks so far", all.Peaks, peaks => peaks.Length)),
        Describe(SeriesKind.Extinction, new SamplePacking(SeriesType.Extinction), ["0.0004"],
            all => FileOutline.Readings("Extinction (1/km)", all.Extinction, sample => sample.Value * 1e3)),
        Describe(SeriesKind.Reflectivity, new SamplePacking(SeriesType.Reflectivity), ["31.5"],
            all => FileOutline.Readings("Reflectivity (dBZ)", all.Reflectivity, sample => sample.Value)),
        Describe(SeriesKind.Spectra, new SpectrumPacking(), ["12", "7"],
            all => FileOutline.RunningTotal("Raindrops so far", all.Spectra, spectra => WetHour.DropsIn(spectra.Span)), "0.310-0.408", "0.408-0.506"),
        Describe(SeriesKind.Weather, new WeatherPacking(), ["3.4", "12.5"],
            all => FileOutline.Readings("Wind (m/s)", all.Weather, sample => sample.WindMPerS) is { Points.Count: > 0 } wind
                ? wind
                : FileOutline.Readings("Temperature (°C)", all.Weather, sample => sample.TemperatureC)),
    ];

    public static ServedSeries Of(SeriesKind kind) => All[(int)kind];

    /// <summary>The series that a query names. Null where it names none.</summary>
    public static SeriesKind? Named(string? name) =>
        name is null ? null : SeriesNames.Parse(name) ?? throw new BadInputException($"series is '{name}', but must be one of {SeriesNames.Listed}.");

    /// <param name="values">One row's, for the example.</param>
    /// <param name="moreColumns">Those of the example that not every file of the series has.</param>
    private static ServedSeries Describe(SeriesKind kind, SeriesPacking packing, string[] values, Func<Observations, FileOutline> outline, params string[] moreColumns)
    {
        string[] columns = [.. kind.Header().Split(','), .. moreColumns];
        var csv = $"{string.Join(',', columns)}\n{string.Join(',', values.Prepend(ExampleTime))}\n";
        var fields = columns.Zip(values.Prepend($"\"{ExampleTime}\""), (column, value) => $"\"{column}\": {value}");
        return new ServedSeries(kind, packing, new FileBody(csv, $"[{{ {string.Join(", ", fields)} }}]"), outline);
    }
}
