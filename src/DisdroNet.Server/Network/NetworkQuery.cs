using DisdroNet.Server.Dashboard.Links;
using Microsoft.AspNetCore.Mvc;

namespace DisdroNet.Server.Network;

/// <summary>Which stations and time to look at. With neither end, the span is the latest event.</summary>
/// <param name="Stations">Ids with commas between them. By default, those around the station with the latest rain.</param>
/// <param name="StepS">Whole seconds from 10 to 86,400. The default is 60.</param>
/// <param name="CalibratedOnly">Leaves out the drops whose calibration is weak. Those with an insufficient one are always left out.</param>
internal sealed record NetworkQuery(
    [FromQuery(Name = "stations")] string? Stations,
    [FromQuery(Name = "from")] DateTimeOffset? From,
    [FromQuery(Name = "to")] DateTimeOffset? To,
    [FromQuery(Name = "stepS")] double? StepS,
    [FromQuery(Name = "calibratedOnly")] bool? CalibratedOnly)
{
    public static NetworkQuery Of(PageLink link) =>
        new(link.Text("stations"), link.Time("from"), link.Time("to"), link.Number("stepS"), link.IsOn("calibratedOnly"));

    public static string[] IdsIn(string? list) => [.. (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Distinct()];
}
