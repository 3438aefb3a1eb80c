using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using PureHDF;
using static DisdroNet.Formats.Tests.Reading.Inputs;

namespace DisdroNet.Formats.Tests.Reading;

public class DisdrometerTests
{
    // Five drops of 1.0 to 1.125 mm at 4.4 m/s; two snowflakes of 4.25 mm at 1.1 m/s; one hit on the beam's edge at 10 m/s.
    private static readonly (int, int, int)[] ParsivelCells = [(8, 20, 5), (18, 10, 2), (4, 26, 1)];

    public static TheoryData<string> ParsivelLayouts
    {
        get
        {
            var (semicolons, commas) = (LoggerFiles.ParsivelMatrix(';', ParsivelCells), LoggerFiles.ParsivelMatrix(',', ParsivelCells));
            var unpadded = string.Join(',', commas.Split(',').Select(int.Parse));
            var tagged = string.Concat(unpadded.Split(',').Select(count => count == "0" ? ";" : count + ";"));
            var names = string.Join(',', Enumerable.Range(1, 1024).Select(n => $"\"raw({n})\""));
            var bySize = Enumerable.Range(0, 1024).Select(cell => (Size: cell / 32, Speed: cell % 32)).ToList();
            return
            [
                $"time,{string.Join(',', bySize.Select(cell => $"D{cell.Size}V{cell.Speed}"))}\n2025-06-13 10:00:00,"
                    + string.Join(',', bySize.Select(cell => unpadded.Split(',')[32 * cell.Speed + cell.Size])),
                $"{string.Join(',', names.Split(',').Reverse())},time\n{string.Join(',', unpadded.Split(',').Reverse())},2025-06-13 10:00:00\n",
                $"7;13-06-2025 10:00:00;0,5;{commas},;0\n",
                $"0001.000;04:29:03;29.11.2013;{LoggerFiles.ParsivelFields(';')};{semicolons};2025-06-13 10:00:00;\n",
                $"0001,000;17:02:49 11.05.2015;10:00:00;13.06.2025;{LoggerFiles.ParsivelFields(';').Replace('.', ',')};{semicolons};\n",
                $"2025-06-13 10:00:00;{string.Concat(Enumerable.Repeat("1.0;", 20))}{LoggerFiles.ParsivelFields(';')[..223]};{semicolons}\n",
                $"20250613100000;{LoggerFiles.ParsivelFields(';')};{semicolons.Replace(';', '/')}/R\n",
                $"20250613100000;0001.000;013;{semicolons};\n",
                $"2025-06-13 10:00:00 0001.000;{LoggerFiles.ParsivelFields(';')};{semicolons};000\n",
                $"[2025-06-13 10:00:00]\n0001.000;{semicolons}\n",
                $"7,\"13-06-2025 10:00:00\",\"000\",\"{commas},\",\"0\"\n",
                $"2025-06-13 10:00:00,1.5,{commas.Replace(",", "", StringComparison.Ordinal)}\n",
                $"2025-06-13 10:00:00,{LoggerFiles.ParsivelFields(',').Replace("00.000", "0", StringComparison.Ordinal)},{unpadded}\n",
                $"\"TOA5\",\"a\"\n\"TIMESTAMP\",\"RECORD\",{names},\"Error\"\n\"TS\",\"RN\"\n\"2025-06-13 10:00:00\",7,{unpadded},0\n",
                $"13.06.2025;10:00:00;0,750;<SPECTRUM>{tagged}</SPECTRUM>\n",
                $"TYP OP4A\n01:0001.000\n20:10:00:00\n21:13.06.2025\n93:{semicolons};\n94:0021;\n\u0003\n",
                $"[2025-06-13 10:00:00\nTYP OP4A\n01:0001.000\n20:10:30:27\n21:01.01.2000\n93:{semicolons};\n99:;]\n",
                $"TYP OP4A\n01:0001.000\n20:10:30:27\n21:01.01.2000\n93:{semicolons};\n2025-06-13 10:00:00\n",
            ];
        }
    }

    [Theory]
    [MemberData(nameof(ParsivelLayouts))]
    public void A_Parsivel_is_read_in_any_wrapping_and_filtered_for_rain(string text) =>
        AssertFiveDrops(Read(SeriesKind.Spectra, text), 0.9995e-3, particles: 8);

    [Theory]
    [InlineData("13.06.25;10:00:00", "\u0002{0}\u0003\r\r\n")]
    [InlineData("01.01.00;00:00:00", "2025-06-13 10:00:00;{0}\n")]
    [InlineData("01.01.00;00:00:00", "2025-06-13 10:00:00,{0}\n")]
    [InlineData("01.01.00;00:00:00", "13.06.2025;10:00:00;{0}\n")]
    [InlineData("01.01.00;00:00:00", "45821.4166666667\t7\t{0}\n")]
    [InlineData("01.01.00;00:00:00", "45821.4166666667,7,{0}\n")]
    [InlineData("01.01.00;00:00:00", "{0}2025-06-13 10:00:00\n")]
    [InlineData("01.01.00;00:00:00", "\"2025-06-13 10:00:00\",7,\"{0}\r\n\u0003\"\n")]
    public void A_Thies_is_read_by_the_loggers_clock_where_there_is_one(string ownClock, string wrapping)
    {
        var text = wrapping.Replace("{0}", LoggerFiles.ThiesTelegram(ownClock, (5, 12, 5), (13, 5, 2)), StringComparison.Ordinal);

        AssertFiveDrops(Read(SeriesKind.Spectra, text), 1e-3, particles: 7);
    }

    [Theory]
    [InlineData("000;000;005", "000;005")]
    [InlineData("000;000;005", "000;000;000;005")]
    [InlineData("000;005", "00005")]
    [InlineData("005", "0x5")]
    public void A_telegram_that_lost_or_gained_a_field_is_skipped_not_shifted(string sound, string damaged)
    {
        Func<int, string>[] instruments =
        [
            minute => $"2025-06-13 10:0{minute}:00;{LoggerFiles.ParsivelFields(';')};{LoggerFiles.ParsivelMatrix(';', (8, 20, 5))};",
            minute => LoggerFiles.ThiesTelegram($"13.06.25;10:0{minute}:00", (5, 12, 5)),
        ];
        foreach (var line in instruments)
        {
            var content = Read(SeriesKind.Spectra, $"{line(0)}\n{line(1).Replace(sound, damaged, StringComparison.Ordinal)}\n{line(2)}\n");

            Assert.Equal((2, 1, 10), (content.Records, content.Skipped, content.Particles));
        }
    }

    [Theory]
    [InlineData("", "TYP OP4A\n01:0001.000\n18:{1}\n20:10:0{0}:00\n21:13.06.2025\n93:{2};\n")]
    [InlineData("", "2025-06-13 10:0{0}:00;0001.000;012;0.59;23.9;{1};000.637;{2};\n")]
    [InlineData("time,Sensor status,Matrix\n", "2025-06-13 10:0{0}:00,{1},\"{2}\"\n")]
    [InlineData("time,Matrix,Status\n", "2025-06-13 10:0{0}:00,\"{2}\",{1}\n")]
    public void A_Parsivel_that_cannot_measure_is_not_dry(string header, string layout)
    {
        var rows = Enumerable.Range(0, 4).Select(status => string.Format(null, layout, status, status, LoggerFiles.ParsivelMatrix(';')));

        var content = Read(SeriesKind.Spectra, header + string.Concat(rows));

        Assert.Equal((2, 2, new LaserFault(Start.AddMinutes(3), LaserState.Damaged)), (content.Records, content.Skipped, content.LaserFault));
        Assert.Contains(content.Notes, note => note.Contains("dirty glass", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(22, LaserState.Off)]
    [InlineData(23, LaserState.Blocked)]
    [InlineData(26, LaserState.Damaged)]
    [InlineData(29, null)]
    [InlineData(36, null)]
    public void A_Thies_with_a_fault_of_its_laser_is_not_dry_but_a_warning_costs_nothing(int field, LaserState? state)
    {
        var fields = LoggerFiles.ThiesTelegram("13.06.25;10:00:00").Split(';');
        fields[field - 2] = "1";

        var content = Read(SeriesKind.Spectra, string.Join(';', fields) + "\n");

        Assert.Equal((state is null ? 1 : 0, state), (content.Records, content.LaserFault?.State));
    }

    [Fact]
    public void A_Parsivels_visibility_is_read_with_a_warning()
    {
        var content = Read(SeriesKind.Extinction, "TYP OP4A\n01:0001.000\n08:01498\n20:10:00:00\n21:13.06.2025\n");

        Assert.Equal([new Sample(Start, 0.002)], content.All());
        Assert.Contains(content.Notes, note => note.Contains("no reference", StringComparison.Ordinal));
    }

    [Fact]
    public void A_Parsivels_spectra_give_its_beam_width_and_a_Thies_its_area_by_AU()
    {
        var station = StationDocument.Parse("""{"id":"a","sensor":{"thiesAu":1150}}""");
        var thies = Read(SeriesKind.Spectra, LoggerFiles.ThiesTelegram("13.06.25;10:00:00") + "\n");
        var parsivel = Read(SeriesKind.Spectra, $"2025-06-13 10:00:00;{LoggerFiles.ParsivelMatrix(';')}\n");

        Assert.Equal(0.004, station.ToStation().Sensor.AreaM2);
        Assert.Contains("sensor.thiesAu", Assert.Single(thies.Notes.Except(thies.For(station).Notes)), StringComparison.Ordinal);
        Assert.Equal([null, 0.03], new[] { thies, parsivel }.Select(content => station.ToStation().WithBeamOf(content.Observations).Sensor.BeamWidthM));
    }

    [Theory]
    [InlineData("1,000;12", 1012)]
    [InlineData("1.234;0", 1234)]
    [InlineData("1.000;0.000", 1)]
    public void Counts_may_have_thousands_separators(string counts, int particles) =>
        Assert.Equal(particles, Read(SeriesKind.Spectra, $"time;0.3-0.4;0.4-0.5\n2025-06-13 10:00:00;{counts}\n").Particles);

    [Fact]
    public void A_matrix_whose_start_cannot_be_told_is_refused()
    {
        var counts = string.Join(';', Enumerable.Repeat("0", 1030));

        Assert.Contains("No spectra", Refusal(SeriesKind.Spectra, $"2025-06-13 10:00:00;{counts};OK\n").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Telegrams_without_any_clock_are_refused() =>
        Assert.Contains(
            "no date and time", Refusal(SeriesKind.Spectra, $"0001.000;{LoggerFiles.ParsivelMatrix(';')}\n").Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_RD80_has_its_twenty_classes_and_stamps_the_start(bool withHeader)
    {
        var header = $"YYYY-MM-DD\thh:mm:ss\tStatus\tInterval [s]\t{string.Join('\t', Enumerable.Range(1, 20).Select(n => $"n{n}"))}\tRI\tRA\tRAT\n";
        var row = $"2025-06-13\t09:59:00\t\t60\t{string.Join('\t', Enumerable.Range(1, 20).Select(n => n == 7 ? 5 : 0))}\t0,5000\t0,0083\t12,0000\n";

        AssertFiveDrops(Read(SeriesKind.Spectra, (withHeader ? header : "") + row), 0.999e-3, particles: 5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_NetCDF_file_brings_its_own_classes_in_either_order(bool speedFirst)
    {
        ushort[] record = speedFirst ? [0, 2, 5, 0, 0, 0] : [0, 5, 0, 2, 0, 0];
        var content = Read(SeriesKind.Spectra, NetCdf([.. record, .. Enumerable.Repeat(ushort.MaxValue, 6)], speedFirst ? [2, 3, 2] : [2, 2, 3]));

        AssertFiveDrops(content, 1e-3, particles: 7);
        Assert.Equal(1, content.Skipped);
    }

    [Fact]
    public void A_time_in_parts_and_32_counts_are_a_Parsivels_classes()
    {
        var counts = Enumerable.Range(0, 32).Select(size => size == 8 ? 5 : 0);

        var spectra = Read(SeriesKind.Spectra, $" 2025 164 10 0 {string.Join(' ', counts)}\n 2025 164 10 1 {string.Join(' ', counts)}\n").Observations.Spectra.ToArray();

        Assert.Equal([Start, Start.AddMinutes(1)], spectra.Select(spectrum => spectrum.Time));
        Assert.Equal(0.9995e-3, Assert.Single(spectra[0].Classes.Zip(spectra[0].Counts), entry => entry.Second == 5).First.LowerM);
    }

    private static byte[] NetCdf(ushort[] counts, ulong[] shape)
    {
        double[] minutes = [0, 1], lower = [1, 4], upper = [1.25, 4.5], speeds = [1, 4.4, 20];
        var file = new H5File
        {
            ["time"] = new H5Dataset(minutes) { Attributes = { ["units"] = "minutes since 2025-06-13 10:00:00" } },
            ["diameter_bin_lower"] = lower,
            ["diameter_bin_upper"] = upper,
            ["velocity_bin_center"] = speeds,
            ["raw_drop_number"] = new H5Dataset(counts, fileDims: shape) { Attributes = { ["_FillValue"] = ushort.MaxValue } },
        };
        using var scratch = new ScratchFolder();
        file.Write(scratch.PathOf("a.nc"));
        return File.ReadAllBytes(scratch.PathOf("a.nc"));
    }

    private static void AssertFiveDrops(SeriesContent content, double lowerM, long particles)
    {
        var spectrum = Assert.Single(content.Observations.Spectra.ToArray());
        var filled = spectrum.Classes.Zip(spectrum.Counts).Where(entry => entry.Second > 0).Select(entry => (entry.First.LowerM, entry.Second));

        Assert.Equal((Start, particles), (spectrum.Time, content.Particles));
        Assert.Equal([(lowerM, 5)], filled);
    }
}
