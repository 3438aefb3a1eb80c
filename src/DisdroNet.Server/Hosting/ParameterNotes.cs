using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace DisdroNet.Server.Hosting;

/// <summary>Describes parameters once for a whole group of routes. An XML comment on a query's record comes first, and then the nearest note.</summary>
internal static class ParameterNotes
{
    public static T Describing<T>(this T routes, params (string Name, string Description)[] notes)
        where T : IEndpointConventionBuilder => routes.WithMetadata([.. notes.Select(note => new Note(note.Name, note.Description))]);

    /// <summary>The names that mean the same on every route.</summary>
    public static RouteGroupBuilder DescribingCommonParameters(this RouteGroupBuilder api) => api.Describing(
        ("id", "The station's id."),
        ("from", "The start of the span, such as 2025-06-01T12:00:00Z. A time without an offset is UTC."),
        ("to", "The end of the span, which is not part of it. A time without an offset is UTC."),
        ("page", "The page of the list, counted from 1."),
        ("pageSize", $"The items on a page, from 1 to {Paging.LargestSize}."));

    private sealed record Note(string Name, string Description);

    internal sealed class Filter : IOperationFilter
    {
        public void Apply(OpenApiOperation operation, OperationFilterContext context)
        {
            var notes = context.ApiDescription.ActionDescriptor.EndpointMetadata.OfType<Note>().ToList();
            foreach (var parameter in operation.Parameters ?? [])
            {
                parameter.Description ??= notes.FindLast(note => note.Name == parameter.Name)?.Description;
            }
        }
    }
}
