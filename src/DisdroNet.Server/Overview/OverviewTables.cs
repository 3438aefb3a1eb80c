using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Overview;

internal static class OverviewTables
{
    extension(NetworkDb db)
    {
        public DbSet<StationStatus> StationStatuses => db.Set<StationStatus>();

        public DbSet<Downtime> Downtime => db.Set<Downtime>();
    }
}
