using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Alerts;

internal static class AlertTables
{
    extension(NetworkDb db)
    {
        public DbSet<Alert> Alerts => db.Set<Alert>();

        public DbSet<Webhook> Webhooks => db.Set<Webhook>();
    }
}
