using System.Globalization;
using DisdroNet.Core.Physics;

namespace DisdroNet.Core.Tests.Physics;

public sealed class FallSpeedLawTests
{
    // Gunn and Kinzer (1949), Table 2.
    [Theory]
    [InlineData(0.5, 2.06, 0.025)]
    [InlineData(1.0, 4.03, 0.01)]
    [InlineData(2.0, 6.49, 0.01)]
    [InlineData(3.0, 8.06, 0.015)]
    [InlineData(4.0, 8.83, 0.01)]
    [InlineData(5.0, 9.09, 0.01)]
    public void Physical_laws_match_measured_speeds_at_sea_level(double diameterMm, double measured, double tolerance)
    {
        Assert.Equal(measured, FallSpeedLaw.Beard1976.SpeedOf(diameterMm / 1000, 0), measured * tolerance);

        // Three constants cannot follow the table as closely: the formula is 2.0% low at 0.5 mm and 1.3% low at 4 mm.
        Assert.Equal(measured, FallSpeedLaw.Atlas1973.SpeedOf(diameterMm / 1000, 0), measured * 0.025);
    }

    [Fact]
    public void Beard_matches_disdrodb_at_altitude()
    {
        var classes = File.ReadLines(ReferenceData.PathOrSkip("spectra/hymex-classes.csv")).Skip(1)
            .Select(row => row.Split(',')[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray());

        // Beard's fit ends at 7 mm. Beyond, DISDRODB continues the polynomial, and we hold the speed.
        Assert.All(
            classes.Where(cells => cells[0] <= 7),
            cells => Assert.Equal(cells[2], FallSpeedLaw.Beard1976.SpeedOf(cells[0] / 1000, 496), cells[2] * 0.01));
    }

    [Fact]
    public void Every_law_gives_every_drop_a_positive_speed()
    {
        foreach (var law in FallSpeedLaw.All)
        {
            Assert.All([1e-6, 5e-5, 1e-4, 1e-3, 2e-2], diameter => Assert.InRange(law.SpeedOf(diameter, 3000), 1e-6, 30));
        }
    }

    [Fact]
    public void A_law_is_found_by_its_name_in_any_case()
    {
        Assert.Same(FallSpeedLaw.Atlas1973, FallSpeedLaw.Named("Atlas-1973"));
        Assert.Null(FallSpeedLaw.Named("stokes"));
    }
}
