using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Server.Calibrations.Pages;

namespace DisdroNet.Server.Tests.Pages;

public sealed class AnswerTests
{
    private static readonly DateTime Start = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData(0.021, "Drop sizes are good to ±3% from 0.5 to 4 mm.")]
    [InlineData(0.099, "Drop sizes are good to ±10% from 0.5 to 4 mm.")]
    [InlineData(0.101, "Drop sizes are known only to ±11% from 0.5 to 4 mm.")]
    public void The_headline_never_claims_more_than_the_band(double halfWidth, string expected) =>
        Assert.Equal(expected, Answer.Of(ResultWith(_ => halfWidth), [], isLocked: false).Headline);

    [Fact]
    public void Without_a_curve_it_states_no_size_and_says_what_is_missing()
    {
        var answer = Answer.Of(new CalibrationResult(default) { Reasons = ["Upload tips."] }, [], isLocked: false);

        Assert.Equal(("The drops cannot be sized yet.", null), (answer.Headline, answer.Basis));
        Assert.Equal(["Upload tips."], answer.Advice);
    }

    [Fact]
    public void A_weak_result_names_the_sizes_that_are_good() => Assert.Contains(
        "From 0.9 to 2.5 mm it is within ±10%", Answer.Of(ResultWith(mm => mm is > 0.8 and < 2.6 ? 0.05 : 0.2), [], isLocked: false).Basis, StringComparison.Ordinal);

    [Fact]
    public void Each_kind_of_fault_asks_for_one_repair_and_frost_for_none()
    {
        Flag[] faults = [Fault(FlagKind.GaugeBlocked, 1, 2), Fault(FlagKind.Fog, 2, 3), Fault(FlagKind.GaugeBlocked, 4, 5), Fault(FlagKind.Frost, 6, 7)];

        var repairs = Answer.Of(ResultWith(_ => 0.03), faults, isLocked: false).Repairs;

        Assert.Equal([(faults[2], 2), (faults[1], 1)], repairs.Select(repair => (repair.Latest, repair.Count)));
    }

    [Fact]
    public void A_locked_result_loses_its_claim_when_the_gain_changes_after_it()
    {
        var (known, later) = (Fault(FlagKind.GainStep, -5, 0), Fault(FlagKind.GainStep, 0, 30));
        var locked = ResultWith(_ => 0.025) with { Flags = [known] };

        Assert.StartsWith("Drop sizes are good", Answer.Of(locked, [known], isLocked: true).Headline, StringComparison.Ordinal);
        Assert.EndsWith("drop sizes may be wrong.", Answer.Of(locked, [later], isLocked: true).Headline, StringComparison.Ordinal);
    }

    private static Flag Fault(FlagKind kind, int fromHour, int toHour) => new(kind, new Period(Start.AddHours(fromHour), Start.AddHours(toHour)), "Seen.");

    private static CalibrationResult ResultWith(Func<double, double> halfWidthAtMm) => new(CalibrationMethod.Physical)
    {
        Span = new Period(Start, Start.AddHours(10)),
        Curve = new CalibrationCurve(
            [
                .. from step in Enumerable.Range(3, 58)
                   let mm = step / 10.0 + 0.03
                   select new CurvePoint(mm / 10, mm / 1e3, mm / 1e3 * (1 - halfWidthAtMm(mm)), mm / 1e3 * (1 + halfWidthAtMm(mm))),
            ],
            []),
    };
}
