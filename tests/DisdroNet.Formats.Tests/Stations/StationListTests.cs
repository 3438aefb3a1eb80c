using System.Text;
using DisdroNet.Core;

namespace DisdroNet.Formats.Tests.Stations;

public sealed class StationListTests
{
    private static readonly StationDocument Roof = new()
    {
        Id = "roof",
        Name = "École – l’œil, n° 1",
        Latitude = -31.425,
        AltitudeM = 1141,
        Sensor = new() { AreaCm2 = 58 },
        Gauge = new() { TipDepthMm = 0.254 },
    };

    [Theory]
    [InlineData("utf-8", "id,name,latitude,altitudeM,areaCm2,tipDepthMm\nroof,\"École – l’œil, n° 1\",-31.425,1141,58,0.254")]
    [InlineData("utf-8", "\uFEFFsep=,\r\n# Ours\r\nID,NAME,LAT,Altitude (m),Area (cm²),gauge.tipDepthMm,\r\nroof,\"École – l’œil, n° 1\",−31.425,\"1,141\",58,0.254,\r\n,,,,,,")]
    [InlineData("windows-1252", "Id;Name;Latitude;altitude_m;area_cm2;tip_depth_mm\r\n\r\nroof; École – l’œil, n° 1 ;-31,425;1.141;58;0,254\r\n")]
    [InlineData("utf-16", "\uFEFFname\tid\tlat\taltitudeM\tareaCm2\ttipDepthMm\tefficiency\rÉcole – l’œil, n° 1\troof\t-31.425\t1141\t58\t0.254\r")]
    public void Any_ordinary_spelling_gives_the_same_station(string encoding, string text)
    {
        var bytes = (CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding)).GetBytes(text);

        Assert.Equal(Roof, Assert.Single(StationList.Read(new MemoryStream(bytes))).ApplyTo(null));
    }

    [Theory]
    [InlineData("id,areaCm2,tip\na,58,1", 1, "is unknown")]
    [InlineData("name,areaCm2\na,58", 1, "no column id")]
    [InlineData("id,lat,latitude\na,1,1", 1, "twice")]
    [InlineData("id,areaCm2\na,58\n\na,58", 4, "already on line 2")]
    [InlineData("id,areaCm2\na,58\n,58", 3, "id is empty")]
    [InlineData("id,areaCm2\na,58,5", 2, "under no column")]
    [InlineData("id,areaCm2\na,", 2, "areaCm2 is required")]
    [InlineData("id,areaCm2,tipTimeS\na,58,0.4", 2, "tipDepthMm is required")]
    [InlineData("id;areaCm2;altitudeM\na;58;1,141", 2, "group thousands")]
    [InlineData("id,areaCm2,retired\na,58,soon", 2, "yes or no")]
    public void A_fault_is_named_with_its_line(string text, long line, string cause)
    {
        var error = Assert.Throws<BadInputException>(() => Read(text).Select(listed => listed.ApplyTo(null)).ToList());

        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Another_code_page_is_refused_and_not_garbled()
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("id,name,areaCm2\na,Крыша,58");

        Assert.Equal(2, Assert.Throws<BadInputException>(() => StationList.Read(new MemoryStream(bytes))).Line);
    }

    [Fact]
    public void An_empty_cell_unsets_its_field_and_a_missing_column_leaves_it() =>
        Assert.Equal(Roof with { Gauge = null }, Read("id,tipDepthMm\nroof,")[0].ApplyTo(Roof));

    [Fact]
    public void A_written_list_reads_back_unchanged()
    {
        var station = Roof with
        {
            Name = "=HYPERLINK(\"x\"; 1)",
            Longitude = 7.125,
            AltitudeM = 112.375,
            Sensor = new() { AreaCm2 = 54, DeadTimeMs = 5, Threshold = 1e-7, BeamWidthMm = 30 },
            Gauge = new() { TipDepthMm = 0.2, TipTimeS = 0.4, ScaleUncertainty = 0.01 },
            Extinction = new() { Efficiency = 1.2, ScaleUncertainty = 0.05 },
            Radar = new() { ScaleUncertainty = 0.3 },
            FallSpeed = "atlas-1973",
            GaugeFrom = "yard",
            ExtinctionFrom = "mast",
        };

        var listed = Assert.Single(StationList.Read(new MemoryStream(StationList.Write([(station, true)]))));

        Assert.Equal((station, true), (listed.ApplyTo(null), listed.IsRetired));
    }

    private static IReadOnlyList<ListedStation> Read(string text) => StationList.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));
}
