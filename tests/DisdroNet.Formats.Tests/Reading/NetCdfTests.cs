using DisdroNet.Core;
using DisdroNet.Core.Series;
using static DisdroNet.Formats.Tests.Reading.Inputs;

namespace DisdroNet.Formats.Tests.Reading;

public sealed class NetCdfTests(NetCdfTests.Written files) : IClassFixture<NetCdfTests.Written>
{
    public static TheoryData<string> Layouts => ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Each_series_is_found_by_its_attributes(string layout)
    {
        var rain = ReadFile(SeriesKind.Tips, layout);

        Assert.Equal((0.6, 1, Start.AddMinutes(1)), (rain.TotalMm, rain.Skipped, rain.First));
        Assert.Equal([new Sample(Start, 0.002), new Sample(Start.AddMinutes(3), 0.001)], ReadFile(SeriesKind.Extinction, layout).All());
        Assert.Equal(23.5, ReadFile(SeriesKind.Reflectivity, layout).Observations.Reflectivity.Span[^1].Value);
        Assert.Equal(new WeatherSample(Start.AddMinutes(3), 4, 12.5), ReadFile(SeriesKind.Weather, layout).Observations.Weather.Span[^1]);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_file_that_is_cut_off_anywhere_is_refused(string layout)
    {
        var data = files.Bytes(layout);

        Assert.All(Enumerable.Range(1, 100), share => Assert.Contains(
            "cut off", Assert.Throws<BadInputException>(() => Read(SeriesKind.Tips, data[..((data.Length - 4) * share / 100)])).Message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("as-named", 20)]
    [InlineData("transposed", 20)]
    [InlineData("snow", 0)]
    public void A_Parsivels_axes_are_told_by_its_particles(string name, int drops)
    {
        var spectrum = Assert.Single(ReadFile(SeriesKind.Spectra, name).Observations.Spectra.ToArray());

        Assert.Equal((drops, drops, 0.9995e-3), (spectrum.Counts.Sum(), spectrum.Counts[6], spectrum.Classes[6].LowerM));
    }

    [Fact]
    public void Of_overlapping_windows_only_those_that_follow_each_other_are_read()
    {
        var content = ReadFile(SeriesKind.Spectra, "rolling");

        Assert.Equal((3, 6, 60), (content.Records, content.Skipped, content.Particles));
    }

    [Fact]
    public void Counts_by_size_alone_are_read_and_not_the_concentrations_beside_them()
    {
        var spectrum = ReadFile(SeriesKind.Spectra, "impacts").Observations.Spectra.Span[0];

        Assert.Equal([7, 3, 1], spectrum.Counts);
        Assert.Equal([0.25, 0.75, 1.25], spectrum.Classes.Select(size => Math.Round(size.LowerM * 1000, 3)));
    }

    [Fact]
    public void A_compressed_file_is_read_whole_and_held_to_the_limit_once_unpacked()
    {
        var (data, content) = (files.Bytes("hours"), ReadFile(SeriesKind.Spectra, "hours"));

        Assert.Equal((300, 6000), (content.Records, content.Particles));
        Assert.Throws<InputTooLargeException>(() => Read(SeriesKind.Spectra, data, limits: new ReadLimits { MaxBytes = 2 * data.Length }));
    }

    [Fact]
    public void A_blocked_laser_is_a_fault() =>
        Assert.Equal(new LaserFault(Start.AddMinutes(1), LaserState.Blocked), ReadFile(SeriesKind.Spectra, "blocked").LaserFault);

    [Fact]
    public void Single_drops_are_peaks_or_spectra_from_NetCDF_and_from_a_table_alike()
    {
        const string table = "time,diameter_mm,fall_speed\n2025-06-13T10:00:00.25Z,1,4\n2025-06-13T10:00:01.5Z,2,6.5\n2025-06-13T10:01:01Z,1,4\n2025-06-13T10:01:02Z,4,1\n";
        var (peaks, spectra) = (ReadFile(SeriesKind.Peaks, "drops"), ReadFile(SeriesKind.Spectra, "drops"));

        Assert.Equal([new Peak(Start.AddSeconds(0.25), 0.001f), new Peak(Start.AddSeconds(1.5), 0.008f), new Peak(Start.AddSeconds(61), 0.001f)], peaks.All());
        Assert.Equal((4, Start.AddMinutes(1)), (spectra.Particles, spectra.First));
        Assert.Equal([2, 1], spectra.Observations.Spectra.ToArray().Select(spectrum => spectrum.Counts.Sum()));
        Assert.Equal([.. peaks.All(), .. spectra.All()], [.. Read(SeriesKind.Peaks, table).All(), .. Read(SeriesKind.Spectra, table).All()]);
    }

    [Fact]
    public void Two_gauges_need_a_choice()
    {
        var choices = Assert.Throws<ReadOptionException>(() => ReadFile(SeriesKind.Tips, "two-gauges")).Choices;

        Assert.Equal([0.2, 0.4], choices.Select(name => Read(SeriesKind.Tips, files.Bytes("two-gauges"), Utc with { Column = name }).TotalMm));
    }

    [Theory]
    [InlineData("model-calendar", "calendar '360_day'")]
    [InlineData("wrong-bounds", "two bounds")]
    [InlineData("wrong-classes", "does not run over")]
    [InlineData("endless", "larger than")]
    [InlineData("huge-matrix", "larger than")]
    [InlineData("NETCDF4", "no counts of drops")]
    public void A_file_that_is_too_large_or_contradicts_itself_is_refused_before_room_is_made(string name, string cause) =>
        AssertRefusedCheaply(files.Bytes(name), cause);

    [Theory]
    [InlineData(4, "go past its end")]
    [InlineData(12, "no sound list")]
    [InlineData(16, "no sound name")]
    [InlineData(40, "go past its end")]
    public void A_classic_header_that_declares_too_much_is_refused_before_room_is_made(int place, string cause)
    {
        byte[] data = [.. NetCdfFiles.Disdrometer];
        data[place] = 0x7F;

        AssertRefusedCheaply(data, cause);
    }

    private static void AssertRefusedCheaply(byte[] data, string cause)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(cause, Assert.ThrowsAny<BadInputException>(() => Read(SeriesKind.Spectra, data)).Message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
    }

    private SeriesContent ReadFile(SeriesKind kind, string name) => Read(kind, files.Bytes(name), ReadOptions.None);

    public sealed class Written : IAsyncLifetime
    {
        private const string Python = "/usr/bin/python3";

        private readonly ScratchFolder folder = new();
        private bool hasLibrary;

        public async ValueTask InitializeAsync()
        {
            hasLibrary = File.Exists(Python) && (await ChildProcess.RunAsync(Python, ["-c", "import netCDF4"])).ExitCode == 0;
            if (hasLibrary)
            {
                (await ChildProcess.RunAsync(Python, [Repository.PathOf("tests/DisdroNet.Formats.Tests/Reading/write_netcdf.py"), folder.FullName])).EnsureSuccess();
            }
        }

        public byte[] Bytes(string name)
        {
            Assert.SkipUnless(hasLibrary, "Debian's python3-netcdf4 is not on this machine.");
            return File.ReadAllBytes(folder.PathOf($"{name}.nc"));
        }

        public ValueTask DisposeAsync()
        {
            folder.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
