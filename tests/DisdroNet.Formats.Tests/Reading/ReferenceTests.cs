using DisdroNet.Core.Series;
using static DisdroNet.Formats.Tests.Reading.Inputs;

namespace DisdroNet.Formats.Tests.Reading;

public class ReferenceTests
{
    [Theory]
    [InlineData("Visibility (m)", "2996")]
    [InlineData("MOR_km", "2.996")]
    [InlineData("vis [ft]", "9829.4")]
    [InlineData("VSBY miles", "1.8616")]
    [InlineData("extinction (1/km)", "1")]
    [InlineData("EXCO km-1", "1")]
    [InlineData("extinctionPerKm", "1")]
    [InlineData("bext (Mm^-1)", "1000")]
    [InlineData("Extinction coefficient [m⁻¹]", "1e-3")]
    [InlineData("attenuation dB/km", "4.343")]
    public void Extinction_and_visibility_are_read_in_any_usual_unit(string name, string value) =>
        Assert.Equal(1e-3, Read(SeriesKind.Extinction, Minutes($"date,temp,{name}", $"20,{value}")).MaxPerM!.Value, 1e-7);

    [Theory]
    [InlineData("visibility")]
    [InlineData("visibility (100 m)")]
    [InlineData("extinction_m")]
    public void A_unit_that_is_not_stated_is_asked_for(string name) =>
        Assert.Equal("unit", Question(SeriesKind.Extinction, Minutes($"date,{name}", "20 30")).Option);

    [Fact]
    public void Missing_marks_are_skipped_and_counted()
    {
        var content = Read(SeriesKind.Extinction, Minutes("date,vis_m", "2000 NAN ///// -9999 0 99999  -- 9999"));

        Assert.Equal((2, 7), (content.Records, content.Skipped));
        Assert.Contains("Skipped 7 rows without a value (first at line 3).", content.Notes);
    }

    [Theory]
    [InlineData("1.500;950,5")]
    [InlineData("1,500;950.5")]
    [InlineData("1.500;20.000")]
    [InlineData("1,500;950")]
    [InlineData("1 500;950")]
    [InlineData("1'500;950")]
    [InlineData("1.500,0;950")]
    public void Thousands_are_told_from_decimals_by_the_other_numbers(string values)
    {
        var text = string.Concat(values.Split(';').Select((value, minute) => $"2025-06-13 10:0{minute};{value}\n").Prepend("date;vis_m\n"));

        Assert.Equal(2.996 / 1500, Read(SeriesKind.Extinction, text).Observations.Extinction.Span[0].Value);
    }

    [Fact]
    public void A_comma_that_may_be_either_is_refused() =>
        Assert.Contains("thousands", Refusal(SeriesKind.Extinction, "date;vis_m\n2025-06-13 10:00;150,500\n").Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("21.01.2013   15:56   FD   100   1498   1862   S   72   72   72   0.43   71.36   350\n")]
    [InlineData("2013-01-21 15:56:00 \u0001FD 1\u000200  1498  1862\u0003\r\n")]
    [InlineData("[2013-01-21 15:56:00]\n\u0001PW  1\u000202  1498 61   0.33\u0003\n")]
    [InlineData("\"2013-01-21 15:56:00\",17,\"FD 10 00 1498 1862\"\n")]
    [InlineData("21.01.2013;15:56;FD;100;1498;1862\n")]
    public void A_Vaisala_message_gives_its_one_minute_visibility(string text) =>
        Assert.Equal([new Sample(At("2013-01-21T15:56:00Z"), 0.002)], Read(SeriesKind.Extinction, text).All());

    [Fact]
    public void A_Vaisala_message_with_an_error_or_cut_short_is_skipped()
    {
        var content = Read(SeriesKind.Extinction, "21.01.2013 15:56 FD 100 1498 1862\n21.01.2013 15:57 FD 101 20 1862\n21.01.2013 15:58 FD 100 14");

        Assert.Equal((1, 2), (content.Records, content.Skipped));
    }

    [Fact]
    public void Reflectivity_must_be_in_dBZ()
    {
        Assert.Equal([new Sample(Start.AddMinutes(1), 22.5)], Read(SeriesKind.Reflectivity, Minutes("date,Z (dBZ)", "-9.999 22.5")).All());
        Assert.Equal("unit", Question(SeriesKind.Reflectivity, Minutes("date,reflectivity", "80")).Option);
    }
}
