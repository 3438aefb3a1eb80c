using System.Text.Json.Nodes;
using DisdroNet.Core.Series;
using DisdroNet.Formats;

namespace DisdroNet.Server.Tests.Import;

public sealed class PreviewTests(SharedServer shared)
{
    public const string LocalGauge = "Date,Rain (mm)\n2025-06-01 12:00,0.254\n2025-06-01 12:01,0\n2025-06-01 12:02,0.508\n2025-06-01 12:03,NAN\n2025-06-01 12:04,0\n";

    [Fact]
    public async Task A_preview_asks_for_what_it_lacks_then_tells_what_it_understood_and_stores_nothing()
    {
        var station = await shared.AddStationAsync();

        var (open, settled) = (await station.UploadAsync("preview", LocalGauge), await station.UploadAsync("preview?timeZone=-05:00", LocalGauge));

        Assert.Equal(("tips", "timeZone"), ((string)open["series"]!, (string)open["question"]!["option"]!));
        var read = settled["understood"]!;
        Assert.Equal((0.762, 1), ((double)read["totalMm"]!, (int)read["skipped"]!));
        Assert.StartsWith("2025-06-01T17:02", (string)read["last"]!, StringComparison.Ordinal);
        Assert.Equal(0, await station.CountAsync("tips"));
    }

    [Fact]
    public async Task The_series_of_our_own_files_is_told_from_their_content()
    {
        var station = await shared.AddStationAsync();
        var records = SimulatedRain.Storm.InParts(4).MaxBy(part => part.Tips.Length)!;

        foreach (var series in new[] { SeriesKind.Tips, SeriesKind.Peaks, SeriesKind.Extinction })
        {
            var preview = await station.UploadAsync("preview", RemoteStation.CsvOf(series, records));

            Assert.Equal((series.Name(), records.CountOf(series)), ((string)preview["series"]!, (int)preview["understood"]!["records"]!));
            Assert.InRange(preview["understood"]!["outline"]!["points"]!.AsArray().Count, 2, 410);
        }
    }

    [Fact]
    public async Task Numbers_that_could_be_any_series_are_asked_about()
    {
        var station = await shared.AddStationAsync();

        var preview = await station.UploadAsync("preview", "when,value\n2025-06-01T12:00:00Z,0.2\n2025-06-01T12:01:00Z,0.4\n");

        Assert.Equal("series", (string)preview["question"]!["option"]!);
    }

    [Fact]
    public async Task No_family_of_files_is_taken_for_a_series_that_it_does_not_hold()
    {
        var (station, told) = (await shared.AddStationAsync(), 0);

        // Single drops serve as spectra too.
        var files = ReaderFuzzer.Seeds.Append((Kind: SeriesKind.Spectra, Data: NetCdfFiles.Drops)).GroupBy(seed => seed.Data, seed => seed.Kind.Name()).ToList();
        foreach (var file in files)
        {
            if ((string?)(await station.UploadAsync("preview", file.Key))["series"] is { } guess)
            {
                Assert.Contains(guess, file);
                told++;
            }
        }

        Assert.InRange(told, files.Count * 3 / 4, files.Count);
    }

    [Fact]
    public async Task No_field_file_is_taken_for_a_series_that_it_does_not_hold()
    {
        var (folder, station) = (ReferenceData.PathOrSkip("field-files"), await shared.AddStationAsync());
        var guesses = new List<(string File, string Kind, string? Guess)>();
        foreach (var entry in JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(folder, "manifest.json")))!.AsArray())
        {
            var preview = await station.UploadAsync("preview", await File.ReadAllBytesAsync(Path.Combine(folder, (string)entry!["file"]!)));
            guesses.Add(((string)entry["file"]!, (string)entry["kind"]!, (string?)preview["series"]));
        }

        Assert.All(guesses, file => Assert.Equal(file.Kind, file.Guess ?? file.Kind));
        Assert.True(guesses.Count(file => file.Guess is null) <= guesses.Count / 4, string.Join(' ', guesses.Where(file => file.Guess is null)));
    }

    [Theory]
    [InlineData("preview", "", "empty")]
    [InlineData("preview?series=snow", LocalGauge, "series is 'snow'")]
    public async Task What_no_option_can_settle_is_refused_with_its_cause(string route, string body, string cause)
    {
        var station = await shared.AddStationAsync();

        var problem = await (await station.PostAsync(route, new StringContent(body))).JsonAsync(HttpStatusCode.BadRequest);

        Assert.Contains(cause, (string)problem["detail"]!, StringComparison.Ordinal);
    }
}
