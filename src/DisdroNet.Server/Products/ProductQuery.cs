using DisdroNet.Server.Dashboard.Links;
using Microsoft.AspNetCore.Mvc;

namespace DisdroNet.Server.Products;

/// <summary>Which of a station's steps are wanted. With neither end, the span is the latest rain; with one, the other is the record's.</summary>
/// <param name="StepS">Whole seconds from 10 to 86,400. The default is 60.</param>
/// <param name="SilenceIsDry">The caller's word that the sensor ran all the time.</param>
/// <param name="AsReported">Takes the sizes in the spectra as they are, uncalibrated.</param>
internal sealed record ProductQuery(
    [FromQuery(Name = "from")] DateTimeOffset? From,
    [FromQuery(Name = "to")] DateTimeOffset? To,
    [FromQuery(Name = "stepS")] double? StepS,
    [FromQuery(Name = "silenceIsDry")] bool? SilenceIsDry,
    [FromQuery(Name = "asReported")] bool? AsReported)
{
    public static ProductQuery Of(PageLink link) =>
        new(link.Time("from"), link.Time("to"), link.Number("stepS"), link.IsOn("silenceIsDry"), link.IsOn("asReported"));
}
