using DisdroNet.Core;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Formats.Tests.Stations;

public class StationDocumentTests
{
    private const string Full = """
        {
          // Comments and a last comma are allowed.
          "id": "cusco-2", "name": "Cusco <río>", "latitude": -13.5, "longitude": -71.9, "altitudeM": 3400,
          "sensor": { "areaCm2": 58, "deadTimeMs": 5, "threshold": 0.001, "beamWidthMm": 30 },
          "gauge": { "tipDepthMm": 0.254, "tipTimeS": 0.4, "scaleUncertainty": 0.01 },
          "extinction": { "efficiency": null, "scaleUncertainty": 0.05 },
          "radar": { "scaleUncertainty": 0.3 },
          "fallSpeed": "Atlas-1973",
          "exclusions": [{ "from": "2025-06-01T00:00:00-05:00", "to": "2025-06-02T00:00:00Z", "reason": "cleaning" }],
          "sensorSwaps": ["2025-07-01T00:00:00Z"],
          "extinctionFrom": "cusco-1",
          "files": { "tips": { "timeZone": "America/Lima", "dateOrder": "DMY" } },
        }
        """;

    [Fact]
    public void A_station_is_converted_to_SI_and_UTC()
    {
        var station = StationDocument.Parse(Full).ToStation();

        Assert.Equal(new Sensor(0.0058) { DeadTime = TimeSpan.FromMilliseconds(5), Threshold = 0.001, BeamWidthM = 0.03 }, station.Sensor);
        Assert.Equal(new Gauge(0.000254) { TipTime = TimeSpan.FromSeconds(0.4), ScaleUncertainty = 0.01 }, station.Gauge);
        Assert.Equal((null, FallSpeedLaw.Atlas1973), (station.Extinction.Efficiency, station.FallSpeed));
        Assert.Equal(TimeSpan.FromHours(19), Assert.Single(station.Exclusions).Duration);
    }

    [Fact]
    public void Only_the_id_and_the_area_are_required()
    {
        var station = StationDocument.Parse("""{"id":"a","sensor":{"areaCm2":50}}""").ToStation();

        Assert.Equal((null, new ExtinctionMeter(), FallSpeedLaw.Beard1976), (station.Gauge, station.Extinction, station.FallSpeed));
    }

    [Fact]
    public void A_document_survives_being_written_and_being_a_station()
    {
        var document = StationDocument.Parse(Full);
        var converted = StationDocument.From(document.ToStation());

        Assert.Equal(document.ToJson(), StationDocument.Parse(document.ToJson()).ToJson());
        Assert.Contains("\"dateOrder\": \"dmy\"", document.ToJson(), StringComparison.Ordinal);
        Assert.Equal((document.Sensor, document.Gauge, document.Extinction), (converted.Sensor, converted.Gauge, converted.Extinction));
    }

    [Theory]
    [InlineData("\"id\": \"cusco-2\",", "", "id is required")]
    [InlineData("\"cusco-2\"", "\"../x\"", "id must be")]
    [InlineData("\"cusco-2\"", "\"a b\"", "id must be")]
    [InlineData("\"cusco-2\"", "7", "id on line 3")]
    [InlineData("\"areaCm2\": 58,", "", "sensor.areaCm2 is required")]
    [InlineData("58", "-58", "sensor.areaCm2 must be")]
    [InlineData("58", "\"NaN\"", "sensor.areaCm2")]
    [InlineData("58", "1e999", "sensor.areaCm2")]
    [InlineData("58", "\"large\"", "sensor.areaCm2 on line 4")]
    [InlineData("\"tipDepthMm\": 0.254,", "", "gauge.tipDepthMm is required")]
    [InlineData("-13.5", "113.5", "latitude must be")]
    [InlineData("Atlas-1973", "fast", "fallSpeed must be one of")]
    [InlineData("2025-06-02T00:00:00Z", "2025-05-02T00:00:00Z", "exclusions[0].to")]
    [InlineData("2025-07-01T00:00:00Z", "2025-07-01T00:00:00", "a time with its zone")]
    [InlineData("cusco-1", "cusco-2", "extinctionFrom must name another")]
    [InlineData("America/Lima", "Lima", "files.tips.timeZone")]
    [InlineData("\"DMY\"", "\"myd\"", "dmy, mdy or ymd")]
    [InlineData("\"DMY\"", "7", "dmy, mdy or ymd")]
    [InlineData("\"tips\"", "\"rain\"", "files may only list")]
    [InlineData("3400,", "3400", "not valid JSON at line 4")]
    [InlineData("Cusco <río>", "\\ud800", "name")]
    public void A_bad_field_is_named(string sound, string bad, string message) => Assert.Contains(
        message, Assert.Throws<BadInputException>(() => StationDocument.Parse(Full.Replace(sound, bad, StringComparison.Ordinal)))
            .Message, StringComparison.Ordinal);

    [Fact]
    public void A_station_remembers_how_to_read_its_files()
    {
        var station = StationDocument.Parse(Full).WithReadOptions(SeriesKind.Extinction, new ReadOptions { Unit = "km" });

        Assert.Equal(
            new ReadOptions { TimeZone = "America/Lima", DateOrder = DateOrder.Dmy, TipDepthMm = 0.254 }, station.ReadOptionsFor(SeriesKind.Tips));
        Assert.Equal(new ReadOptions { Unit = "km" }, StationDocument.Parse(station.ToJson()).ReadOptionsFor(SeriesKind.Extinction));
    }
}
